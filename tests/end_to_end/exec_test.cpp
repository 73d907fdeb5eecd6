// Unmodified Linux programs on i2c-dev, spidev and the GPIO devices.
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
        SKIP_WITHOUT_PROGRAM("/usr/bin/python3");
    }

    bool has_module(const std::string& name) const {
        return folder.shell("/usr/bin/python3 -c 'import " + name + "'").status == 0;
    }
    shell_result python(const std::string& options, const std::string& script) const {
        folder.write("p.py", R"(import errno, fcntl, os, struct, sys, time
def error_of(call):
    try: call()
    except OSError as e: return errno.errorcode[e.errno]
)" + script);
        return folder.shell("oledsim exec " + options + " -- /usr/bin/python3 p.py");
    }
    json report() const { return json::parse(folder.read("r.json")); }

    scratch folder;
};

TEST_F(exec, luma_draws_its_picture_and_a_wrong_size_is_caught) {
    if (!has_module("luma.oled"))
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
    EXPECT_THAT(python("--adapter 7", R"(bus = os.open("/dev/i2c-7", os.O_RDWR)
print(error_of(lambda: os.write(bus, b"\0")), error_of(lambda: fcntl.ioctl(bus, 0x0703, 0x80)), error_of(lambda: fcntl.ioctl(bus, 0x07FF, 0)))
fcntl.ioctl(bus, 0x0703, 0x3C)
print(os.write(bus, b"\0\xAE\xA6"), os.read(bus, 1).hex(), os.write(bus, b"\x40" * 9000))
print(error_of(lambda: os.open("/dev/i2c-1", os.O_RDWR | os.O_CREAT)), error_of(lambda: fcntl.ioctl(bus, 0x0705, 8)))
)")
                    .out,
                testing::StartsWith("EREMOTEIO EINVAL ENOTTY\n3 46 8192\nENOENT EFAULT\n"));
}

TEST_F(exec, every_way_to_a_write_reaches_the_bus) {
    const shell_result result = python("--bytes b", R"(os.symlink("/dev/i2c-3", "bus")
bus = os.open("bus", os.O_RDWR)
fcntl.ioctl(bus, 0x0703, 0x3C)
os.write(os.dup(bus), b"\0\x81\1")
os.writev(bus, [b"\0\x81\2", b"", b"\0\x81\3"])
os.pwrite(bus, b"\0\x81\4", 0)
os.set_inheritable(bus, True)
os.system(rf"printf '\000\201\005' >&{bus}")
other = os.open("i2c-1", os.O_WRONLY, dir_fd=os.open("/dev", os.O_RDONLY))
fcntl.ioctl(other, 0x0703, 0x3C)
os.write(other, b"\0\x81\6")
print(error_of(lambda: os.sendfile(bus, os.open("p.py", os.O_RDONLY), 0, 4)), error_of(lambda: os.read(other, 1)))
print(os.major(os.fstat(bus).st_rdev), sorted(set(os.listdir("/dev")) & {"i2c-1", "spidev0.0", "gpiochip0", "null"}))
)");
    EXPECT_EQ(folder.read("b"), "C 81 01\nC 81 02\nC 81 03\nC 81 04\nC 81 05\nC 81 06\n") << result.err;
    EXPECT_THAT(result.out,
                testing::StartsWith("EINVAL EBADF\n89 ['gpiochip0', 'i2c-1', 'null', 'spidev0.0']\n"));
}

// CRC-8 of 78 40 E3 is CA, by the polynomial of the SMBus specification, section 6.4.
TEST_F(exec, smbus_appends_its_error_code) {
    folder.shell("oledsim exec --bytes b -- i2cset -y 1 0x3c 0x40 0xe3 bp");
    EXPECT_EQ(folder.read("b"), "D E3 CA\n");
}

TEST_F(exec, luma_draws_on_spi_and_the_report_points_to_last_lit) {
    if (!has_module("luma.oled, spidev"))
        GTEST_SKIP() << "python3-luma.oled or python3-spidev is not installed";
    const std::string script = R"(from luma.core.interface.serial import spi
from luma.core.render import canvas
from luma.oled.device import ssd1306
device = ssd1306(spi(bus_speed_hz=int(os.environ.get("RATE", 8000000))), width=128, height=32)
with canvas(device) as draw:
    draw.rectangle(device.bounding_box, outline="white")
    draw.rectangle((0, 0, 7, 7), fill="white")
)";
    const shell_result good =
        python("--module ssd1306-128x32 --at last-lit --expect " + source_path("examples/frame.pbm"), script);
    EXPECT_EQ(good.status, 0) << good.out << good.err;
    EXPECT_THAT(good.out, HasSubstr("cs = CE0?, dc = GPIO24?, res = GPIO25?"));
    EXPECT_THAT(
        folder.shell("RATE=16000000 oledsim exec --module ssd1306-128x32 -- /usr/bin/python3 p.py").out,
        testing::AllOf(HasSubstr("[spi.t_cycle]"), HasSubstr("--at last-lit")));
}

TEST_F(exec, libgpiod_and_sysfs_move_the_pins_of_an_spi_display) {
    if (!has_module("gpiod"))
        GTEST_SKIP() << "python3-libgpiod is not installed";
    const shell_result result = python("--json r.json", R"(import gpiod
chip = gpiod.Chip("gpiochip0")
dc = gpiod.find_line("GPIO6")
dc.request(consumer="test", type=gpiod.LINE_REQ_DIR_OUT, flags=gpiod.LINE_REQ_FLAG_ACTIVE_LOW, default_val=1)
def store(name, text):
    with open("/sys/class/gpio/" + name, "w") as file: file.write(text)
store("export", "17"); store("gpio17/direction", "high"); store("gpio17/value", "0"); store("gpio17/value", "1")
bus = os.open("/dev/spidev1.0", os.O_RDWR)
os.write(bus, bytes.fromhex("AE 8D 14 20 00 A1 C8"))
dc.set_value(0); os.write(bus, b"\3" * 1024)
dc.set_value(1); os.write(bus, b"\xAF")
def claim(line): chip.get_line(line).request(consumer="other", type=gpiod.LINE_REQ_DIR_IN)
print(chip.num_lines(), chip.get_line(6).consumer(), error_of(lambda: claim(17)), error_of(lambda: claim(6)))
dc.release()
print(error_of(lambda: claim(6)), error_of(lambda: os.write(bus, bytes(4097))), error_of(lambda: open("/dev/gpiomem")))
)");
    EXPECT_THAT(result.out, testing::AllOf(testing::StartsWith("58 test EBUSY EBUSY\nNone EMSGSIZE EACCES\n"),
                                           HasSubstr("cs = SPI1.CE0?, dc = GPIO6?, res = GPIO17?")))
        << result.err;
    EXPECT_EQ(report()["state"]["lit_pixels"], 2048);
}

TEST_F(exec, a_bit_banged_bus_is_found_too) {
    const shell_result result = python("--bytes b --allow '*'", R"(import RPi.GPIO as GPIO
GPIO.setmode(GPIO.BOARD)
def put(pin, high): GPIO.setup(pin, GPIO.IN if high else GPIO.OUT)
put(11, 1); put(13, 1); put(13, 0); put(11, 0)
for byte in b"\x78\0\xA7":
    for bit in f"{byte:08b}1":
        put(13, bit == "1"); put(11, 1); level = GPIO.input(13); put(11, 0)
    print(level, end=" ")
put(13, 0); put(11, 1); put(13, 1)
)");
    EXPECT_THAT(result.out,
                testing::AllOf(testing::StartsWith("0 0 0 "), HasSubstr("scl = GPIO17?, sda = GPIO27?")))
        << result.err;
    EXPECT_EQ(folder.read("b"), "C A7\n");
}

// 1026 bytes of 9 clocks at 100 kHz take 92.3 ms.
TEST_F(exec, a_transfer_takes_at_least_its_time_on_the_bus) {
    EXPECT_THAT(python("--clock 100kHz", R"(bus = os.open("/dev/i2c-1", os.O_RDWR)
fcntl.ioctl(bus, 0x0703, 0x3C)
began = time.monotonic()
os.write(bus, b"\x40" * 1025)
print(time.monotonic() - began > 0.0923)
)")
                    .out,
                testing::StartsWith("True\n"));
}

TEST_F(exec, a_daemon_draws_and_no_process_is_left) {
    folder.write(
        "daemon",
        "echo $$ >id; sleep 0.2; i2ctransfer -y 1 w7@0x3c 0 0x8d 0x14 0x81 1 0xa5 0xaf; exec sleep 600");
    for (const std::string options : {"", "--for 2s"}) {
        const shell_result result = folder.shell("oledsim exec --json r.json " + options +
                                                 " -- setsid -f sh daemon && ! kill -0 $(cat id)");
        EXPECT_EQ(result.status, 0) << result.out;
        EXPECT_EQ(report()["state"]["lit_pixels"], 8192);
    }
}

TEST_F(exec, says_where_the_kernel_forbids_it) {
    const shell_result result = folder.shell("oledsim exec -- oledsim exec -- true");
    EXPECT_THAT(result.err, HasSubstr("needs seccomp user notification"));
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
    const shell_result result =
        folder.shell("set -m; oledsim exec --json r.json --bytes b -- sh program & "
                     "until [ -f running ]; do sleep 0.05; done; kill -INT $!; wait $!; echo status $?");
    EXPECT_THAT(result.out, testing::EndsWith("status 0\n"));
    EXPECT_EQ(report()["state"]["lit_pixels"], 8192);
    EXPECT_THAT(folder.read("b"), testing::EndsWith("C A7\n"));
}

} // namespace
} // namespace oledsim::test
