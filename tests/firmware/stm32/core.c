/* Uses the core as an RTOS does, and prints what it finds. */
#include "chip.h"

#define ICSR REG(0xE000ED04)
#define TIM3(offset) REG(0x40000400 + (offset))
#define TIM3_INTERRUPT BY_FAMILY(16, 29, 29)
#define BUTTON_INTERRUPT BY_FAMILY(5, 6, 6)

static volatile uint32_t ticks, updates, presses, order;

static void on_tick(void) {
    if (++ticks < 60)
        ICSR = 1 << 28;
}

static void on_update(void) {
    TIM3(0x10) = 0;
    ++updates;
}

static void on_button(void) {
    REG(BY_FAMILY(0x40010414, 0x40010414, 0x40013C14)) = 1;
    ++presses;
}

/* Interrupt 1 is more urgent than interrupt 2, and both than interrupt 3. */
static void on_urgent(void) {
    order = order << 4 | 1;
}

static void on_middling(void) {
    REG(0xE000E200) = 1 << 1 | 1 << 3;
    __asm__ volatile("isb");
    order = order << 4 | 2;
}

static void on_patient(void) {
    order = order << 4 | 3;
}

#if FAMILY == 0
#define on_switch on_urgent
#define on_call on_urgent
#else
static uint32_t stacks[2][128];
uint32_t* other_task;

#if FAMILY == 4
#define FLOATS(instruction) "tst lr, #16\n it eq\n " instruction " r0!, {s16-s31}\n"
#else
#define FLOATS(instruction)
#endif

static __attribute__((naked)) void on_switch(void) {
    __asm__("mrs r0, psp\n" FLOATS(
        "vstmdbeq") "stmdb r0!, {r4-r11, lr}\n"
                    "ldr r1, =other_task\n ldr r2, [r1]\n str r0, [r1]\n mov r0, r2\n"
                    "ldmia r0!, {r4-r11, lr}\n" FLOATS("vldmiaeq") "msr psp, r0\n bx lr");
}

static __attribute__((naked)) void on_call(void) {
    __asm__("ldr r0, [sp]\n ldmia r0!, {r4-r11, lr}\n msr psp, r0\n bx lr");
}

/* It takes some twenty ticks, so the tasks change many times within it. */
static uint32_t sum_of(uint32_t step) {
#if FAMILY == 4
    float sum = 0;
#else
    uint32_t sum = 0;
#endif
    for (volatile uint32_t i = 0; i < 100000; ++i)
        sum += step;
    return (uint32_t)sum;
}

static volatile uint32_t second_sum;

static void first_task(void) {
    SYST_CSR = 7;
    print_number(sum_of(3));
    WAIT_UNTIL(second_sum != 0);
    print_number(second_sum);
    for (;;)
        __asm__ volatile("wfi");
}

static void second_task(void) {
    second_sum = sum_of(5);
    for (;;)
        __asm__ volatile("wfi");
}

static uint32_t* first_frame(uint32_t* stack, void (*task)(void)) {
    stack[127] = 1 << 24;
    stack[126] = (uint32_t)task & ~1U;
    stack[119] = 0xFFFFFFFD;
    return stack + 111;
}

static void start_tasks(void) {
    /* Bit 3 of a word of RAM, and bit 5 of a port, each through its alias. */
    REG(0x22000000 + ((uint32_t)&order - 0x20000000) * 32 + 3 * 4) = 1;
    REG(0x42000000 + ((uint32_t)&ODR(GPIOB) - 0x40000000) * 32 + 5 * 4) = 1;
    print_number(order << 8 | ODR(GPIOB));
    REG(0xE000ED20) = 0xF0F00000;
    SYST_RVR = CORE_HERTZ / 1000 - 1;
    other_task = first_frame(stacks[1], second_task);
    register uint32_t* first __asm__("r0") = first_frame(stacks[0], first_task);
    __asm__ volatile("svc 0" : : "r"(first) : "memory");
}
#endif

int main(void) {
    start_clocks();
    REG(0xE000E400) = 0xC0804000;
    REG(0xE000E100) = 0xE;
    __asm__ volatile("cpsid i");
    REG(0xE000E200) = 1 << 2;
    order = 9;
    __asm__ volatile("cpsie i\n isb");
    print_number(order);

    /* An update each millisecond. On a divided bus, a timer has twice its clock. */
    RCC_APB1ENR |= 2;
    TIM3(0x28) = CORE_HERTZ / 1000000 - 1;
    TIM3(0x2C) = 999;
    TIM3(0x14) = 1;
    TIM3(0x10) = 0;
    TIM3(0x0C) = TIM3(0) = 1;
    enable_interrupt(TIM3_INTERRUPT);
    REG(BY_FAMILY(0x40010400, 0x40010400, 0x40013C00)) = REG(BY_FAMILY(0x4001040C, 0x4001040C, 0x40013C0C)) =
        1;
    enable_interrupt(BUTTON_INTERRUPT);
    wait_ms(50);
    print_number(updates);
    while (presses < 2)
        __asm__ volatile("wfi");
    print_number(updates);
#if FAMILY != 0
    start_tasks();
#endif
    for (;;)
        __asm__ volatile("wfi");
}

__attribute__((section(".vectors")))
const void* const vectors[64] = {(void*)0x20001000,
                                 (void*)main,
                                 [11] = (void*)on_call,
                                 [14] = (void*)on_switch,
                                 (void*)on_tick,
                                 [17] = (void*)on_urgent,
                                 (void*)on_middling,
                                 (void*)on_patient,
                                 [16 + BUTTON_INTERRUPT] = (void*)on_button,
                                 [16 + TIM3_INTERRUPT] = (void*)on_update};
