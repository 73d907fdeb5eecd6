// What sketches for an ESP32 or ESP8266 take for granted: ESP, and a little of FreeRTOS.
#pragma once

#include <stdint.h>

#if defined(ESP32) || defined(ESP8266)
#include <algorithm>
#include <ctime>
#include <functional>
#endif

#define IRAM_ATTR
#define DRAM_ATTR
#define RTC_DATA_ATTR
#define ICACHE_RAM_ATTR
#define ICACHE_FLASH_ATTR
#define log_e(...) ((void)0)
#define log_w log_e
#define log_i log_e
#define log_d log_e
#define ESP_LOGE log_e
#define ESP_LOGW log_e
#define ESP_LOGI log_e
#define ESP_LOGD log_e

class EspClass {
public:
    /// Each of these ends the run.
    [[noreturn]] void restart();
    [[noreturn]] void deepSleep(uint64_t /*microseconds*/) { restart(); }

    uint32_t getFreeHeap() { return 200'000; }
    uint32_t getCpuFreqMHz() { return F_CPU / 1'000'000; }
    uint32_t getChipId() { return 1; }
    uint64_t getEfuseMac() { return 1; }
    const char* getChipModel() { return "ESP32"; }
    void wdtFeed() {}
};
extern EspClass ESP;

inline void esp_restart() {
    ESP.restart();
}
inline void esp_deep_sleep_start() {
    ESP.restart();
}
inline int esp_sleep_enable_timer_wakeup(uint64_t /*microseconds*/) {
    return 0;
}
inline int64_t esp_timer_get_time() {
    return static_cast<int64_t>(micros());
}
inline uint32_t esp_random() {
    return static_cast<uint32_t>(random(0x10000) << 16 | random(0x10000));
}
inline void optimistic_yield(uint32_t /*microseconds*/) {}
inline uint32_t ledcSetup(uint8_t /*channel*/, uint32_t frequency, uint8_t /*bits*/) {
    return frequency;
}
inline bool ledcAttach(uint8_t /*pin*/, uint32_t /*frequency*/, uint8_t /*bits*/) {
    return true;
}
inline void ledcAttachPin(uint8_t /*pin*/, uint8_t /*channel*/) {}
inline void ledcWrite(uint8_t /*channel*/, uint32_t /*duty*/) {}

// Libraries take the address of a port's registers even where they do not use them.
volatile uint32_t* oledsim_port_register();
#define digitalPinToPort(pin) 0
#define digitalPinToBitMask(pin) 1
#define portOutputRegister(port) oledsim_port_register()
#define portInputRegister(port) oledsim_port_register()
#define portModeRegister(port) oledsim_port_register()

using TickType_t = uint32_t;
using BaseType_t = int;
using UBaseType_t = unsigned;
using TaskHandle_t = void*;
using TaskFunction_t = void (*)(void*);
using SemaphoreHandle_t = bool*;
using portMUX_TYPE = int;

#define pdFALSE 0
#define pdTRUE 1
#define pdPASS 1
#define portMAX_DELAY 0xFFFFFFFFU
#define portTICK_PERIOD_MS 1
#define portTICK_RATE_MS 1
#define pdMS_TO_TICKS(milliseconds) (milliseconds)
#define portMUX_INITIALIZER_UNLOCKED 0
#define portENTER_CRITICAL(lock) noInterrupts()
#define portEXIT_CRITICAL(lock) interrupts()
#define portENTER_CRITICAL_ISR(lock) ((void)0)
#define portEXIT_CRITICAL_ISR(lock) ((void)0)
#define taskYIELD() yield()
#define tskNO_AFFINITY 0x7FFFFFFF

/// Tasks take turns where they wait; their priorities and cores are ignored.
BaseType_t xTaskCreate(TaskFunction_t code, const char* name, uint32_t stack_size, void* argument,
                       UBaseType_t priority, TaskHandle_t* handle);
#define xTaskCreatePinnedToCore(code, name, stack_size, argument, priority, handle, core)                    \
    xTaskCreate(code, name, stack_size, argument, priority, handle)
void vTaskDelete(TaskHandle_t task);
inline void vTaskDelay(TickType_t ticks) {
    delay(ticks);
}
inline TickType_t xTaskGetTickCount() {
    return static_cast<TickType_t>(millis());
}
void vTaskDelayUntil(TickType_t* last, TickType_t period);
inline BaseType_t xPortGetCoreID() {
    return 1;
}

inline SemaphoreHandle_t xSemaphoreCreateMutex() {
    return new bool{true};
}
inline SemaphoreHandle_t xSemaphoreCreateBinary() {
    return new bool{false};
}
BaseType_t xSemaphoreTake(SemaphoreHandle_t semaphore, TickType_t patience);
inline BaseType_t xSemaphoreGive(SemaphoreHandle_t semaphore) {
    *semaphore = true;
    return pdTRUE;
}
