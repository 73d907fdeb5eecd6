// Unmodified Linux programs on /dev/i2c-1.
#include "tests/support/runs.h"

#include <nlohmann/json.hpp>

namespace oledsim::test {
namespace {

using json = nlohmann::json;

class exec : public testing::Test {
protected:
    void SetUp() override {
        if (!can_exec())
            GTEST_SKIP() << "this build has no `oledsim exec`";
        SKIP_WITHOUT_PROGRAM("i2ctransfer");
    }

    bool has_luma() const { return folder.shell("/usr/bin/python3 -c 'import luma.oled'").status == 0; }
    json report() const { return json::parse(folder.read("r.json")); }

    scratch folder;
};

TEST_F(exec, luma_draws_its_picture_and_a_wrong_size_is_caught) {
    if (!has_luma())
        GTEST_SKIP() << "python3-luma.oled is not installed";
    const std::string script = " -- " + source_path("examples/linux/frame.py");
    const shell_result good = folder.shell("oledsim exec --strict --module ssd1306-128x32 --expect " +
                                           source_path("examples/frame.pbm") + script);
    EXPECT_EQ(good.status, 0) << good.out << good.err;
    EXPECT_THAT(folder.shell("oledsim exec" + script).out, HasSubstr("[panel.com_pins]"));
    const shell_result absent = folder.shell("oledsim exec --address 0x3D" + script);
    EXPECT_EQ(absent.status, 1);
    EXPECT_THAT(absent.err, HasSubstr("DeviceNotFoundError"));
    EXPECT_THAT(absent.out, HasSubstr("[i2c.no_device]"));
}

TEST_F(exec, another_device_answers_with_its_bytes_in_turn) {
    const shell_result result = folder.shell("oledsim exec --device 68=0102,0x03 --allow '*' -- sh -ec "
                                             "'i2cget -y 1 0x68 0; i2ctransfer -y 1 r3@0x68'");
    EXPECT_THAT(result.out, testing::StartsWith("0x01\n0x02 0x03 0x01\n")) << result.err;
}

TEST_F(exec, i2c_tools_work) {
    const shell_result result = folder.shell("oledsim exec --bytes b --allow '*' -- sh -ec 'i2cdetect -y 1; "
                                             "i2cdetect -l; i2cget -y 1 0x3c 0; i2cset -y 1 0x3c 0x80 0xaf; "
                                             "i2cset -y 1 0x3c 0x40 1 2 3 i; i2cset -y 1 0x3c 0 0x1081 w; "
                                             "i2ctransfer -y 1 w2@0x3c 0 0xa7 r2; ! i2cget -y 1 0x50 0'");
    EXPECT_EQ(result.status, 0) << result.err;
    EXPECT_THAT(result.out, testing::AllOf(HasSubstr("30: -- -- -- -- -- -- -- -- -- -- -- -- 3c -- -- --"),
                                           HasSubstr("i2c-1\t"), HasSubstr("\n0x46\n0x06 0x06\n"),
                                           Not(HasSubstr("allowed: program"))));
    EXPECT_EQ(folder.read("b"), "C AF\nD 01 02 03\nC 81 10\nC A7\n");
}

TEST_F(exec, plain_read_and_write_and_their_errors) {
    SKIP_WITHOUT_PROGRAM("/usr/bin/python3");
    folder.write("p.py", R"(import errno, fcntl, os
def error_of(call):
    try: call()
    except OSError as e: return errno.errorcode[e.errno]
bus = os.open("/dev/i2c-7", os.O_RDWR)
print(error_of(lambda: os.write(bus, b"\0")), error_of(lambda: fcntl.ioctl(bus, 0x0703, 0x80)), error_of(lambda: fcntl.ioctl(bus, 0x07FF, 0)))
fcntl.ioctl(bus, 0x0703, 0x3C)
print(os.write(bus, b"\0\xAE\xA6"), os.read(bus, 1).hex(), os.write(bus, b"\x40" * 9000))
)");
    EXPECT_THAT(folder.shell("oledsim exec --adapter 7 -- /usr/bin/python3 p.py").out,
                testing::StartsWith("EREMOTEIO EINVAL ENOTTY\n3 46 8192\n"));
}

TEST_F(exec, sleeps_count_as_simulated_time) {
    folder.shell("oledsim exec --json r.json -- sh -c 'i2ctransfer -y 1 w6@0x3c 0 0x8d 0x14 0x20 0 0xaf; "
                 "sleep 0.3; i2ctransfer -y 1 w1025@0x3c 0x40 0='");
    EXPECT_GE(report()["input"]["duration_ns"], 300'000'000);
    EXPECT_EQ(report()["findings"].at(0)["code"], "ram.unwritten_visible");
}

TEST_F(exec, the_programs_failure_fails_the_run) {
    const shell_result failed = folder.shell("oledsim exec --json - -- sh -c 'echo noise; exit 3'");
    EXPECT_EQ(failed.status, 1);
    EXPECT_EQ(json::parse(failed.out)["findings"].at(0)["message"], "sh exited with status 3");
    EXPECT_EQ(folder.shell("oledsim exec -- no-such-program").status, 2);
    EXPECT_EQ(folder.shell("oledsim exec").status, 2);
}

TEST_F(exec, ctrl_c_ends_the_program_and_still_writes_the_reports) {
    folder.write("program", "trap 'i2ctransfer -y 1 w2@0x3c 0 0xa7; exit 130' INT\ni2ctransfer -y 1 w7@0x3c "
                            "0 0x8d 0x14 0x81 1 0xa5 0xaf; touch running\nwhile :; do sleep 0.05; done");
    const shell_result result = folder.shell(
        "set -m; export TMPDIR=$PWD; oledsim exec --json r.json --bytes b -- sh program & "
        "until [ -f running ]; do sleep 0.05; done; kill -INT $!; wait $!; echo status $?; ls -d umockdev*");
    EXPECT_THAT(result.out, testing::EndsWith("status 0\n"));
    EXPECT_EQ(report()["state"]["lit_pixels"], 8192);
    EXPECT_THAT(folder.read("b"), testing::EndsWith("C A7\n"));
}

} // namespace
} // namespace oledsim::test
