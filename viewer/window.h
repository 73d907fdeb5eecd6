// The SDL2 window with Dear ImGui in it. Only window.cpp knows SDL.
#pragma once

#include "testbench/image/rgb_image.h"

#include <memory>

struct SDL_Window;
struct SDL_Renderer;
struct SDL_Texture;

namespace oledsim {

enum class key_action : std::uint8_t {
    quit,
    play_pause,
    command_back,
    command_forward,
    frame_back,
    frame_forward,
    to_start,
    to_end,
    slower,
    faster,
    next_finding,
    rotate,
    eye,
    panes,
    screenshot,
};

/// A key by its meaning in the keyboard's layout.
enum class key_code : std::int32_t {};
/// "Left", "Space", "Z". Throws input_error.
key_code key_named(const std::string& name);

/// Connects to the desktop. Throws input_error if there is none.
class desktop {
public:
    desktop();
    desktop(const desktop&) = delete;
    desktop& operator=(const desktop&) = delete;
    ~desktop();
};

class window {
public:
    explicit window(const desktop& connection);
    window(const window&) = delete;
    window& operator=(const window&) = delete;
    ~window();

    struct input {
        std::vector<key_action> actions;
        /// Keys that went down (true) or up.
        std::vector<std::pair<key_code, bool>> keys;
        /// The path of a file that was dropped on the window.
        std::optional<std::string> dropped;
        /// Anything at all happened, so the window should be drawn again.
        bool stirred = false;
    };
    /// Waits at most `patience` for the first event. The `claimed` keys cause no actions.
    input poll(std::chrono::milliseconds patience, const std::vector<key_code>& claimed);

    void set_title(const std::string& title);
    /// Opens one ImGui window that fills this one.
    void begin_frame();
    void end_frame();
    /// Screen pixels to one of ImGui's units.
    float pixel_density() const { return density_; }

    SDL_Renderer* renderer() const { return renderer_.get(); }

private:
    void load_font(float scale);
    void measure_density();

    std::unique_ptr<SDL_Window, void (*)(SDL_Window*)> window_;
    std::unique_ptr<SDL_Renderer, void (*)(SDL_Renderer*)> renderer_;
    float density_ = 1;
    std::string title_;
};

/// An image in the renderer's memory, drawn without smoothing.
class texture {
public:
    explicit texture(const window& owner);

    void load(const rgb_image& image);
    /// For ImGui::Image.
    void* id() const { return texture_.get(); }

private:
    SDL_Renderer* renderer_;
    std::unique_ptr<SDL_Texture, void (*)(SDL_Texture*)> texture_;
    int width_ = 0;
    int height_ = 0;
};

} // namespace oledsim
