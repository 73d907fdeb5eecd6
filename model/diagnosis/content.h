// Tells from the bytes alone whether they were meant as commands or as a picture.
#pragma once

#include "model/diagnosis/scene.h"

namespace oledsim {

/// Whether inits send this, and drawing code does not.
bool is_setup(op what);

/// A last argument for `cmd` that does no harm: mostly the reset value.
int plain_argument(const chip& part, const command& cmd);

/// Whether `bytes` are whole, sound commands, none of them pointless.
bool reads_as_commands(const chip& part, const byte_string& bytes);
/// Whether `bytes`, taken as commands, would mostly do nothing or undo each other.
bool reads_as_pixels(const chip& part, const byte_string& bytes);

/// Which of a driver's transfers are picture data. One that could be anything goes with the others of its
/// size.
std::vector<bool> find_pixels(const chip& part, const std::vector<byte_string>& pieces);
/// The likely kind of each byte of `pieces`, which are the successive transfers of a driver.
std::vector<std::vector<byte_kind>> guess_kinds(const chip& part, const std::vector<byte_string>& pieces);

/// How much like a driver's the commands are: the kinds of set-up among them, less the unknown opcodes.
int sense_of(const scene& read);

} // namespace oledsim
