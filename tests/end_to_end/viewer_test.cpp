// The real window, under Xvfb, worked by xdotool.
#include "testbench/image/picture_file.h"
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

// `until_` repeats a check for up to half a minute, so that no step depends on how fast the machine is.
const std::string window_tools = R"sh(
set -e
until_() { for _ in $(seq 300); do if eval "$1"; then return; fi; sleep 0.1; done; echo "never true: $1; title: $(title)" >&2; exit 9; }
title() { xdotool getwindowname "$(xdotool search --name '^oledsim: ' | tail -1)" 2>/dev/null; }
paused_at() { until_ "title | grep -q 'paused at $1\$'"; }
# The size of the block of pixels near a colour, as WxH.
block() { import -window root miff:- | convert - -crop 830x800+0+0 +repage -fuzz "${2:-12}%" -fill black +opaque "$1" -fuzz 0 -trim -format '%wx%h' info: 2>/dev/null; }
click() { xdotool mousemove $1 $2 sleep 0.2 mousedown 1 sleep 0.1 mouseup 1 sleep 0.2; }
shows() { until_ "[ \"\$(block '$1')\" = $2 ]"; }
)sh";

class viewer : public testing::Test {
protected:
    void SetUp() override {
        if (!exists(build_path("oledsim-view")))
            GTEST_SKIP() << "this build has no viewer";
        for (const char* program : {"xvfb-run", "xdotool", "import"})
            SKIP_WITHOUT_PROGRAM(program);
        folder.write("green.toml", "name = 'green'\nchip = 'ssd1306'\nglass = { segs = [127, 0], coms = [63, "
                                   "0], colour = '#00FF00' }\n");
    }

    shell_result drive(const std::string& command, const std::string& steps) const {
        folder.write(
            "steps",
            window_tools + "oledsim " + command +
                " & viewer=$!\ntrap 'kill $viewer 2>/dev/null || true' EXIT\nuntil_ title >/dev/null\n"
                "xdotool mousemove 1270 790\n" +
                steps + "\nxdotool key q\nwait $viewer");
        return folder.shell("GDK_SCALE=1 xvfb-run -a -s '-screen 0 1280x800x24 -noreset' bash steps");
    }

    scratch folder;
    // A block of 16 by 8 pixels. In this window a pixel is 6 screen pixels, the last of them the gap.
    const std::string script = "module green.toml\ncmd 81 FF\n" + lit_and_clear + "wait 200ms\ndata FF*16\n";
};

TEST_F(viewer, plays_seeks_steps_rotates_and_saves) {
    folder.write("a.oled", script);
    const shell_result result = drive("view a.oled --paused", R"sh(
        paused_at '0 ns'; shows lime 1x1
        xdotool key space; shows lime 95x47; until_ 'title | grep -q paused'
        xdotool key Home; shows lime 1x1
        xdotool key Right; paused_at '.* us'
        xdotool key End Left; shows lime 1x1
        xdotool key period period; shows lime 95x47
        xdotool key comma comma; shows lime 1x1
        xdotool key End r; shows lime 24x48
        xdotool key r r r; shows lime 95x47
        xdotool key s; until_ 'test -f oledsim-001.png')sh");
    ASSERT_EQ(result.status, 0) << result.err;
    const rgb_image saved = decode_png(folder.read("oledsim-001.png"), "");
    EXPECT_EQ(saved.at(15 * 6, 7 * 6).green, 255);
    EXPECT_LT(saved.at(16 * 6, 7 * 6).green, 20);
}

TEST_F(viewer, reloads_when_the_input_is_saved_and_survives_a_mistake) {
    folder.write("a.oled", script);
    const shell_result result = drive("view a.oled 2>messages", R"sh(
        shows lime 95x47; until_ 'title | grep -q paused'
        echo 'data FF*16' >> a.oled; shows lime 191x47
        cp a.oled good; echo 'dta' >> a.oled; until_ 'grep -q a.oled:9 messages'
        sed 's/FF.16/FF*4/' good > new; mv new a.oled; shows lime 47x47)sh");
    EXPECT_EQ(result.status, 0) << result.err;
}

TEST_F(viewer, a_click_on_a_finding_goes_to_its_moment_and_marks_the_interval) {
    folder.write("a.oled", "wait 5ms\ntiming t_hstart 500ns\n" + script);
    const shell_result result = drive("view a.oled", R"sh(
        until_ 'title | grep -q paused'
        until_ 'xdotool mousemove 1000 90 sleep 0.1 mousedown 1 sleep 0.1 mouseup 1; title | grep -q "paused at 5 ms"'
        until_ '[ "$(block "#7E302E" 3 | cut -dx -f2)" -gt 150 ]'
        touch seen)sh");
    EXPECT_TRUE(exists(folder.path("seen"))) << result.err;
    EXPECT_EQ(result.status, 1) << result.err; // the run has an error finding
}

TEST_F(viewer, without_an_input_offers_examples_and_changes_the_module) {
    const shell_result result = drive("view", R"sh(
        title | grep -q 'no input'
        until_ 'click 100 193; title | grep -q "colour-drawing.oled, ssd1331-96x64"'
        until_ 'click 1020 86; click 900 173; click 900 293; title | grep -q sh1106'
        touch seen)sh");
    EXPECT_TRUE(exists(folder.path("seen"))) << result.err;
}

TEST_F(viewer, takes_a_dropped_script_module_file_and_sketch_folder) {
    if (!can_exec())
        GTEST_SKIP() << "this build has no `oledsim sketch`";
    const shell_result built = folder.shell("cc -o drop " + source_path("tests/support/drop.c") + " -lX11");
    ASSERT_EQ(built.status, 0) << built.err;
    folder.write("my init.oled", "cmd 81 FF\n" + lit_and_clear + "data FF*16\n");
    folder.write("a/a.ino", R"(#include <Wire.h>
void send(int first, int other, int count) { Wire.beginTransmission(0x3C); Wire.write(first); while (count--) Wire.write(other); Wire.endTransmission(); }
void setup() { Wire.begin(); for (int command : {0x81, 0xFF, 0x8D, 0x14, 0xA5, 0xAF}) send(0, command, 1); }
void loop() {})");
    const shell_result result = drive("view", R"sh(
        drop() { ./drop "$(xdotool search --name '^oledsim: ' | tail -1)" "file://$PWD/$1"; }
        drop my%20init.oled; until_ 'title | grep -q "my init.oled, ssd1306-128x64"'
        drop green.toml; shows lime 95x47
        drop a; shows lime 767x383; title | grep -q running
        touch seen)sh");
    EXPECT_TRUE(exists(folder.path("seen"))) << result.err;
}

TEST_F(viewer, its_panes_can_be_resized_and_it_works_at_640_pixels) {
    folder.write("a.oled", script);
    const shell_result result = drive("view a.oled", R"sh(
        shows lime 95x47
        xdotool mousemove 833 300 sleep 0.2 mousedown 1 sleep 0.2 mousemove 560 300 sleep 0.3 mouseup 1 mousemove 1270 790
        shows lime 63x31
        xdotool search --name '^oledsim: ' windowsize 640 480; shows lime 32x16)sh");
    EXPECT_EQ(result.status, 0) << result.err;
}

TEST_F(viewer, a_tooltip_follows_the_pointer_over_the_glass) {
    folder.write("a.oled", script + "cmd A5\n");
    const shell_result result = drive("view a.oled", R"sh(
        until_ 'title | grep -q paused'
        green() { import -window root -crop 30x30+$1 png:- | convert - -format '%[fx:mean.g > 0.5]' info:; }
        until_ '[ "$(green 240+105)$(green 540+105)" = 11 ]'
        xdotool mousemove 200 95; until_ '[ "$(green 240+105)$(green 540+105)" = 01 ]'
        xdotool mousemove 500 95; until_ '[ "$(green 240+105)$(green 540+105)" = 10 ]')sh");
    EXPECT_EQ(result.status, 0) << result.err;
}

TEST_F(viewer, shows_a_running_program_live) {
    if (!can_exec())
        GTEST_SKIP() << "this build has no `oledsim exec`";
    SKIP_WITHOUT_PROGRAM("i2ctransfer");
    folder.write("init.oled", script);
    folder.write("program", "until [ -f go ]; do sleep 0.05; done; i2ctransfer -y 1 w17@0x3c 0x40 0xff=; "
                            "until [ -f end ]; do sleep 0.05; done");
    const shell_result result = drive("exec --view --init init.oled -- sh program", R"sh(
        until_ 'title | grep -q running'; shows lime 95x47
        touch go; shows lime 191x47
        touch end; until_ 'title | grep -q paused'; shows lime 191x47)sh");
    EXPECT_EQ(result.status, 0) << result.err;
}

TEST_F(viewer, firmware_runs_until_closed_takes_keys_and_starts_again_when_rebuilt) {
    if (!exists(build_path("oledsim-avr")))
        GTEST_SKIP() << "this build cannot run AVR firmware";
    SKIP_WITHOUT_PROGRAM("avr-gcc");
    folder.write("make", "avr-gcc -mmcu=atmega32u4 -Os -DWIDTH=$1 -o a.elf " +
                             source_path("tests/firmware/button.c"));
    folder.shell("sh make 16");
    const shell_result result = drive("view a.elf --board arduboy --module green.toml --key Left=A", R"sh(
        shows lime 95x47; sleep 2.5; title | grep -q running
        xdotool key Left; shows lime 191x47
        xdotool key space; paused_at '.* s'
        xdotool key Home; paused_at '0 ns'; shows lime 1x1
        sh make 4; shows lime 23x47; title | grep -q running)sh");
    EXPECT_EQ(result.status, 0) << result.err;
}

TEST_F(viewer, a_program_that_has_not_drawn_yet_can_be_closed) {
    if (!can_exec())
        GTEST_SKIP() << "this build has no `oledsim exec`";
    const shell_result result =
        drive("exec --view --allow input.no_traffic -- sleep 600", "until_ 'title | grep -q running'");
    EXPECT_EQ(result.status, 0) << result.out << result.err;
}

TEST_F(viewer, a_sketch_takes_keys_and_starts_again_when_saved) {
    if (!can_exec())
        GTEST_SKIP() << "this build has no `oledsim sketch`";
    folder.write("init.oled", script);
    folder.write("a/width.h", "#define WIDTH 16");
    folder.write("a/a.ino", R"(#include <Wire.h>
#include "width.h"
void setup() { Wire.begin(); pinMode(2, INPUT_PULLUP); block(); while (digitalRead(2)) {} block(); }
void loop() {}
void block() { Wire.beginTransmission(0x3C); Wire.write(0x40); for (int i = 0; i < WIDTH; ++i) Wire.write(255); Wire.endTransmission(); })");
    const shell_result result = drive("sketch a --view --init init.oled --key Left=2 2>messages", R"sh(
        shows lime 191x47; xdotool key Left; shows lime 287x47
        echo 'wrong' > a/width.h; until_ 'grep -q width.h:1 messages'
        echo '#define WIDTH 4' > a/width.h; shows lime 119x47; title | grep -q running)sh");
    EXPECT_EQ(result.status, 0) << result.err << folder.read("messages");
}

TEST(no_display, points_to_png) {
    const scratch folder;
    folder.write("a.oled", "cmd AE");
    const shell_result result =
        folder.shell("env -u DISPLAY -u WAYLAND_DISPLAY -u SDL_VIDEODRIVER oledsim view a.oled");
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr("--png"));
}

} // namespace
} // namespace oledsim::test
