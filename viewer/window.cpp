#include "viewer/window.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "viewer/imgui_drawing.h"

#include <SDL.h>
#include <imgui.h>

// Dear ImGui 1.89 renamed its SDL2 back end.
#if __has_include(<backends/imgui_impl_sdl2.h>)
#include <backends/imgui_impl_sdl2.h>
#else
#include <backends/imgui_impl_sdl.h>
#endif

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>

#ifdef OLEDSIM_SANITIZED
// SDL2 unloads the graphics drivers, and what their globals held would then count as leaked.
extern "C" int dlclose(void* /*library*/) noexcept {
    return 0;
}
#endif

namespace oledsim {
namespace {

constexpr std::array<std::pair<SDL_Keycode, key_action>, 19> key_bindings{{
    {SDLK_q, key_action::quit},
    {SDLK_ESCAPE, key_action::quit},
    {SDLK_SPACE, key_action::play_pause},
    {SDLK_LEFT, key_action::command_back},
    {SDLK_RIGHT, key_action::command_forward},
    {SDLK_COMMA, key_action::frame_back},
    {SDLK_PERIOD, key_action::frame_forward},
    {SDLK_HOME, key_action::to_start},
    {SDLK_END, key_action::to_end},
    {SDLK_DOWN, key_action::slower},
    {SDLK_MINUS, key_action::slower},
    {SDLK_UP, key_action::faster},
    {SDLK_PLUS, key_action::faster},
    {SDLK_EQUALS, key_action::faster},
    {SDLK_n, key_action::next_finding},
    {SDLK_r, key_action::rotate},
    {SDLK_e, key_action::eye},
    {SDLK_p, key_action::panes},
    {SDLK_s, key_action::screenshot},
}};

[[noreturn]] void fail(const std::string& what) {
    throw input_error{what + " (" + SDL_GetError() +
                      "). To see the glass without a window, use `oledsim run INPUT --png FILE`"};
}

/// X11 has no notion of scaled windows, so there the desktop's scale must be applied by hand.
float desktop_scale() {
    if (std::string_view{SDL_GetCurrentVideoDriver()} != "x11")
        return 1;
    if (const char* chosen = std::getenv("GDK_SCALE"); chosen != nullptr && *chosen >= '1' && *chosen <= '4')
        return static_cast<float>(*chosen - '0');
    float dpi = 96;
    SDL_GetDisplayDPI(0, nullptr, &dpi, nullptr);
    return std::clamp(std::floor(dpi / 48) / 2, 1.0F, 3.0F);
}

} // namespace

key_code key_named(const std::string& name) {
    const SDL_Keycode code = SDL_GetKeyFromName(lower(name) == "enter" ? "Return" : name.c_str());
    if (code == SDLK_UNKNOWN)
        throw input_error{"--key: there is no key " + in_quotes(name) +
                          "; give a letter, a digit, or a name such as Left or Space"};
    return static_cast<key_code>(code);
}

desktop::desktop() {
    const char* wanted = std::getenv("SDL_VIDEODRIVER");
    const bool chosen = wanted != nullptr && *wanted != 0;
#ifdef __linux__
    const auto is_set = [](const char* name) {
        return std::getenv(name) != nullptr && *std::getenv(name) != 0;
    };
    if (!chosen && !is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY")) {
        SDL_SetError("neither DISPLAY nor WAYLAND_DISPLAY is set");
        fail("there is no display to open a window on");
    }
#endif
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    if (SDL_Init(SDL_INIT_VIDEO) != 0)
        fail("there is no display to open a window on");
    // SDL falls back on drivers whose windows nobody can see or close.
    if (const std::string_view driver = SDL_GetCurrentVideoDriver();
        !chosen && (driver == "offscreen" || driver == "dummy")) {
        SDL_Quit();
        SDL_SetError("the display does not answer");
        fail("there is no display to open a window on");
    }
}

desktop::~desktop() {
    SDL_Quit();
}

window::window(const desktop& /*connection*/)
    : window_{nullptr, SDL_DestroyWindow}, renderer_{nullptr, SDL_DestroyRenderer} {
    const float scale = desktop_scale();
    SDL_Rect room{0, 0, 1280, 800};
    SDL_GetDisplayUsableBounds(0, &room);
    window_.reset(SDL_CreateWindow("oledsim", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                   std::min(static_cast<int>(1280 * scale), room.w),
                                   std::min(static_cast<int>(800 * scale), room.h),
                                   SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI));
    if (window_)
        renderer_.reset(SDL_CreateRenderer(window_.get(), -1, SDL_RENDERER_PRESENTVSYNC));
    if (!renderer_)
        fail("cannot open a window");
    SDL_SetWindowMinimumSize(window_.get(), 320, 200);

    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    ImGui::StyleColorsDark();
    ImGui::GetStyle().Colors[ImGuiCol_WindowBg] = {0.11F, 0.12F, 0.14F, 1};
    ImGui::GetStyle().FrameRounding = 3;
    ImGui::GetStyle().AntiAliasedLinesUseTex = false;
    ImGui::GetStyle().ScaleAllSizes(scale);
    ImGui_ImplSDL2_InitForOpenGL(window_.get(),
                                 nullptr); // input only; this form is the same in every version
    load_font(scale);
}

window::~window() {
    ImGui_ImplSDL2_Shutdown();
    ImGui::DestroyContext();
}

void window::load_font(float scale) {
    measure_density();
    constexpr const char* system_font = "/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf";
    ImFontConfig config;
    config.SizePixels = 13 * std::round(scale * density_);
    config.OversampleH = 1;
    config.PixelSnapH = true;
    ImGuiIO& io = ImGui::GetIO();
    if (std::error_code ignored; std::filesystem::exists(system_font, ignored))
        io.Fonts->AddFontFromFileTTF(system_font, std::round(15 * scale * density_), &config);
    else
        io.Fonts->AddFontDefault(&config);
    io.FontGlobalScale = 1 / density_;

    unsigned char* pixels = nullptr;
    int width = 0;
    int height = 0;
    io.Fonts->GetTexDataAsRGBA32(&pixels, &width, &height);
    // The renderer owns this texture, and destroys it with itself.
    SDL_Texture* atlas =
        SDL_CreateTexture(renderer_.get(), SDL_PIXELFORMAT_RGBA32, SDL_TEXTUREACCESS_STATIC, width, height);
    if (atlas == nullptr)
        fail("cannot draw in the window");
    SDL_UpdateTexture(atlas, nullptr, pixels, 4 * width);
    SDL_SetTextureBlendMode(atlas, SDL_BLENDMODE_BLEND);
    io.Fonts->SetTexID(reinterpret_cast<ImTextureID>(atlas));
}

void window::measure_density() {
    int units = 1;
    int pixels = 1;
    SDL_GetWindowSize(window_.get(), &units, nullptr);
    SDL_GetRendererOutputSize(renderer_.get(), &pixels, nullptr);
    // While a window is being resized the two can disagree for a moment, so only likely ratios count.
    density_ = std::max(
        1.0F, std::round(4 * static_cast<float>(pixels) / static_cast<float>(std::max(units, 1))) / 4);
}

window::input window::poll(std::chrono::milliseconds patience, const std::vector<key_code>& claimed) {
    input found;
    SDL_Event event;
    for (int got = SDL_WaitEventTimeout(&event, static_cast<int>(patience.count())); got != 0;
         got = SDL_PollEvent(&event)) {
        found.stirred = true;
        ImGui_ImplSDL2_ProcessEvent(&event);
        if (event.type == SDL_QUIT)
            found.actions.push_back(key_action::quit);
        if (event.type == SDL_DROPFILE) {
            found.dropped = event.drop.file;
            SDL_free(event.drop.file);
        }
        if (event.type != SDL_KEYDOWN && event.type != SDL_KEYUP)
            continue;
        const auto code = static_cast<key_code>(event.key.keysym.sym);
        found.keys.emplace_back(code, event.type == SDL_KEYDOWN);
        if (event.type == SDL_KEYUP || std::count(claimed.begin(), claimed.end(), code) > 0)
            continue;
        for (const auto& [key, action] : key_bindings)
            if (event.key.keysym.sym == key)
                found.actions.push_back(action);
    }
    return found;
}

void window::set_title(const std::string& title) {
    if (title != title_)
        SDL_SetWindowTitle(window_.get(), (title_ = title).c_str());
}

void window::begin_frame() {
    measure_density();
    ImGui_ImplSDL2_NewFrame();
    // The backend asks for the pointer's place on the desktop, which SDL on X11 updates only for a real
    // mouse.
    if (int x = 0, y = 0; SDL_GetMouseFocus() == window_.get()) {
        SDL_GetMouseState(&x, &y);
        ImGui::GetIO().MousePos = {static_cast<float>(x), static_cast<float>(y)};
    }
    ImGui::GetIO().DisplayFramebufferScale = {density_, density_};
    ImGui::NewFrame();
    ImGui::SetNextWindowPos({0, 0});
    ImGui::SetNextWindowSize(ImGui::GetIO().DisplaySize);
    ImGui::Begin("oledsim", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                     ImGuiWindowFlags_NoScrollWithMouse);
}

void window::end_frame() {
    ImGui::End();
    ImGui::Render();
    SDL_RenderSetScale(renderer_.get(), density_, density_);
    SDL_SetRenderDrawColor(renderer_.get(), 0, 0, 0, 255);
    SDL_RenderClear(renderer_.get());
    draw_imgui(*ImGui::GetDrawData(), renderer_.get());
    SDL_RenderPresent(renderer_.get());
}

texture::texture(const window& owner) : renderer_{owner.renderer()}, texture_{nullptr, SDL_DestroyTexture} {}

void texture::load(const rgb_image& image) {
    if (image.width != width_ || image.height != height_) {
        texture_.reset(SDL_CreateTexture(renderer_, SDL_PIXELFORMAT_RGB24, SDL_TEXTUREACCESS_STREAMING,
                                         image.width, image.height));
        if (!texture_)
            fail("cannot draw in the window");
        SDL_SetTextureScaleMode(texture_.get(), SDL_ScaleModeNearest);
        width_ = image.width;
        height_ = image.height;
    }
    SDL_UpdateTexture(texture_.get(), nullptr, image.pixels.data(),
                      image.width * static_cast<int>(sizeof(colour)));
}

} // namespace oledsim
