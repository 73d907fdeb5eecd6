// Generated C programs, run by the evaluator and compiled by gcc, must send the same bytes.
#include "model/base/text.h"
#include "tests/support/property.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

constexpr const char* declarations = R"(
typedef struct { signed char a; unsigned short b[3]; unsigned c : 5; int d : 7; } item;
static union { unsigned word; unsigned char bytes[4]; } pun;
static item items[2] = {{-3, {1, 2}}, {.b = {[1] = 700}, .d = -9}};
static short grid[2][3] = {1, -2, 3, {4, 5}};
enum { first = 5, second, third = second * 3 };
static int counter(void) { static unsigned char n = 250; return n += 3; }
static item doubled(item it) { it.a *= 2; it.c += 9; return it; }
static int sum(const short* from, const short* to) { return from == to ? 0 : *from + sum(from + 1, to); }
static int minus(int a, unsigned char b) { return a - b; }
static int (*const ways[])(int, unsigned char) = {minus, &minus};
static void show(long long v) { for (int i = 0; i < 64; i += 8) write_data((unsigned char)(v >> i)); }
)";

class generator {
public:
    std::string function(int number) {
        std::string text = fmt::format("static void part{}(void) {{\n", number);
        for (int i = 0; i < 6; ++i)
            text += fmt::format("{} v{} = {};\n", type(), i, constant());
        text += "item* p = &items[1];\n";
        for (int i = 0; i < 8; ++i)
            text += statement(3, false);
        return text +
               "show(v0); show(v1); show(v2); show(v3); show(v4); show(v5); show(pun.word); show(p->d);\n}\n";
    }

private:
    static std::string pick(std::string_view choices) {
        const auto all = split(choices, ";");
        return std::string{all[any::between(0, static_cast<int>(all.size()) - 1)]};
    }
    static std::string type() {
        return pick(
            "signed char;unsigned char;short;unsigned short;int;unsigned;long long;unsigned long long;_Bool");
    }
    static std::string constant() {
        return pick(
            "0;1;7;-1;127;0x80;255;0xFFFF;40000u;0x7FFFFFFF;0x80000000;5000000000LL;'a';'\\n';017;third");
    }
    static std::string variable() { return fmt::format("v{}", any::between(0, 5)); }
    static std::string object() {
        return any::flag() ? variable()
                           : pick("p->a;p->b[2];p->c;p->d;items[0].b[1];pun.word;pun.bytes[2];"
                                  "grid[1][0];*(grid[0] + 2);(*p).a");
    }

    /// Without side effects, so that the order of evaluation does not matter.
    static std::string expression(int depth) {
        if (depth == 0)
            return any::between(0, 2) == 0 ? constant() : object();
        const std::string a = expression(depth - 1);
        const std::string b = expression(any::between(0, depth - 1));
        switch (any::between(0, 9)) {
        case 0: return fmt::format("({}({}))", pick("-;~;!;+"), a);
        case 1: return fmt::format("(({}){})", type(), a);
        case 2: return fmt::format("({} {} ({} & 31))", a, pick("<<;>>"), b);
        case 3: return fmt::format("({} {} (({} & 63) + 1))", a, pick("/;%"), b);
        case 4: return fmt::format("({} ? {} : {})", a, b, expression(depth - 1));
        case 5:
            return pick("sum(grid[0], grid[0] + 3);doubled(*p).a;(int)sizeof(item);(int)(&p->b[2] - p->b)");
        case 6: return fmt::format("ways[{} & 1]({}, {})", b, a, b);
        default: return fmt::format("({} {} {})", a, pick("+;-;*;&;|;^;<;<=;>;>=;==;!=;&&;||"), b);
        }
    }

    std::string statement(int depth, bool in_loop) {
        const std::string test = expression(2);
        const int kind = any::between(0, depth == 0 ? 4 : 10);
        if (kind < 3)
            return fmt::format("{} {} {};\n", object(), pick("=;+=;-=;*=;^=;|=;&="), test);
        if (kind == 3)
            return pick("v0++;--v1;p->c--;items[0] = doubled(items[1]);v2 = counter();p = items + (v3 & "
                        "1);v4 >>= 3") +
                   ";\n";
        if (kind == 4)
            return in_loop ? fmt::format("if ({}) {};\n", test, pick("break;continue"))
                           : fmt::format("show({});\n", test);
        const std::string a = statement(depth - 1, in_loop || kind > 7);
        const std::string b = statement(depth - 1, in_loop || kind > 7);
        switch (kind) {
        case 5: return fmt::format("if ({}) {{ {} }} else {{ {} }}\n", test, a, b);
        case 6:
            return fmt::format("switch ({} & 3) {{ case 0: {} default: v5++; break; case 2: {} }}\n", test, a,
                               b);
        case 7:
            return fmt::format("if ({1}) goto l{0}; {2} l{0}: {3}", ++labels_, test, a, b).insert(0, "{ ") +
                   "}\n";
        case 8: return fmt::format("for (int i = 0; i < 3; ++i) {{ {} {} v5 += i; }}\n", a, b);
        case 9: return fmt::format("{{ int n = 3; while (n--) {{ {} {} }} }}\n", a, b);
        default: return fmt::format("{{ int n = 0; do {{ {} {} }} while (++n < 2); }}\n", a, b);
        }
    }

    int labels_ = 0;
};

void expect_to_agree_on_any_program() {
    const int parts = any::between(1, 20);
    generator programs;
    std::string source = declarations;
    std::string calls;
    for (int i = 0; i < parts; ++i) {
        source += programs.function(i);
        calls += fmt::format("part{}();\n", i);
    }
    source += "void init(void) {\n" + calls + "}\n";
    const scratch folder;
    folder.write(
        "main.c",
        "#include <stdio.h>\nstatic void write_data(unsigned char b) { printf(\"D %02X\\n\", b); }\n" +
            source + "int main(void) { init(); }\n");
    const shell_result compiled = folder.shell("gcc -w -fwrapv main.c && ./a.out");
    ASSERT_EQ(compiled.status, 0) << compiled.err;
    const std::string sent = run_text(source).bytes_text;
    ASSERT_GE(compiled.out.size(), static_cast<std::size_t>(parts) * 64 * 5);
    const auto agreed =
        std::mismatch(sent.begin(), sent.end(), compiled.out.begin(), compiled.out.end()).first -
        sent.begin();
    EXPECT_TRUE(sent == compiled.out) << "they differ at byte " << agreed / 5 << " of\n" << source;
}

TEST(evaluator, agrees_with_gcc_on_generated_programs) {
    SKIP_WITHOUT_PROGRAM("gcc");
    for_all(15, expect_to_agree_on_any_program);
}

} // namespace
} // namespace oledsim::test
