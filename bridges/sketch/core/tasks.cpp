// main(), time, and the tasks that share it.
#include "Arduino.h"
#include "oledsim_guest.h"

#include <ucontext.h>

namespace oledsim::guest {
namespace {

constexpr nanoseconds ended = INT64_MAX;

struct task {
    ucontext_t context{};
    TaskFunction_t code = nullptr;
    void* argument = nullptr;
    nanoseconds wakes_at = 0;
    /// In a ring.
    task* next = nullptr;
};

task main_task{{}, nullptr, nullptr, 0, &main_task};
task* running = &main_task;
volatile uint32_t port_register = 0;

void wait_until(nanoseconds time) {
    if (port_register != 0)
        send_text(request_kind::unit_lacking, "a port register");
    port_register = 0;
    task* const own = running;
    own->wakes_at = time;
    task* first = own->next;
    for (task* each = first; each != own;) {
        each = each->next;
        first = each->wakes_at < first->wakes_at ? each : first;
    }
    if (first->wakes_at == ended)
        stop();
    pass(max(first->wakes_at - now(), call_time));
    running = first;
    if (first != own)
        swapcontext(&own->context, &first->context);
}

void run_task() {
    running->code(running->argument);
    wait_until(ended);
}

} // namespace

void sleep_for(nanoseconds length) {
    wait_until(now() + length);
}

} // namespace oledsim::guest

using namespace oledsim::guest;

unsigned long micros() {
    pass(call_time);
    return static_cast<unsigned long>(now() / 1000);
}

unsigned long millis() {
    return micros() / 1000;
}

void delay(unsigned long milliseconds) {
    sleep_for(static_cast<uint32_t>(milliseconds) * millisecond);
}

void delayMicroseconds(unsigned int microseconds) {
    pass(nanoseconds{microseconds} * 1000);
}

void yield() {
    sleep_for(0);
}

volatile uint32_t* oledsim_port_register() {
    return &port_register;
}

EspClass ESP;

void EspClass::restart() {
    send_text(request_kind::unit_lacking, "a restart or deep sleep");
    stop();
}

BaseType_t xTaskCreate(TaskFunction_t code, const char* /*name*/, uint32_t /*stack_size*/, void* argument,
                       UBaseType_t /*priority*/, TaskHandle_t* handle) {
    constexpr size_t host_stack_size = 1 << 20;
    task* const added = running->next = new task{{}, code, argument, now(), running->next};
    getcontext(&added->context);
    added->context.uc_stack = {malloc(host_stack_size), 0, host_stack_size};
    makecontext(&added->context, run_task, 0);
    if (handle != nullptr)
        *handle = added;
    return pdPASS;
}

void vTaskDelete(TaskHandle_t handle) {
    if (handle == nullptr || handle == running)
        wait_until(ended);
    else
        static_cast<task*>(handle)->wakes_at = ended;
}

void vTaskDelayUntil(TickType_t* last, TickType_t period) {
    *last += period;
    wait_until(max(*last * millisecond, now()));
}

BaseType_t xSemaphoreTake(SemaphoreHandle_t semaphore, TickType_t patience) {
    for (; !*semaphore; --patience) {
        if (patience == 0)
            return pdFALSE;
        delay(1);
    }
    *semaphore = false;
    return pdTRUE;
}

// A sketch may have a main() of its own.
__attribute__((weak)) int main() {
    setup();
    for (;;) {
        loop();
        yield();
    }
}
