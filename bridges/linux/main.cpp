// oledsim-i2c-dev N: serves /dev/i2c-N through umockdev until oledsim closes the link. Started by
// `oledsim exec`, which then runs the user's program in the folder that this announces.
#include "bridges/linux/adapter.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <poll.h>

#include <csignal>
#include <cstdio>

namespace oledsim {
namespace {

bridge_link& link() {
    static bridge_link to_oledsim{bridge_descriptor};
    return to_oledsim;
}

std::optional<message> exchange(const message& transfer) {
    link().send(transfer);
    return link().receive();
}

/// umockdev calls these one at a time, on a thread of its own.
template <long (*Serve)(UMockdevIoctlClient*, message_exchange)>
gboolean handle(UMockdevIoctlBase* /*handler*/, UMockdevIoctlClient* client, gpointer /*user*/) {
    const long result = Serve(client, exchange);
    umockdev_ioctl_client_complete(client, std::max(result, -1L), result < 0 ? static_cast<int>(-result) : 0);
    return TRUE;
}

bool has_preload_library() {
    void* library = dlopen("libumockdev-preload.so.0", RTLD_LAZY | RTLD_LOCAL);
    return library != nullptr;
}

int serve(const std::string& number) {
    if (!has_preload_library()) {
        std::fputs("oledsim: umockdev's preload library is missing; install the package umockdev\n", stderr);
        return 2;
    }
    UMockdevTestbed* testbed = umockdev_testbed_new();
    UMockdevIoctlBase* handler = umockdev_ioctl_base_new();
    g_signal_connect(handler, "handle-ioctl", G_CALLBACK(handle<serve_ioctl>), nullptr);
    g_signal_connect(handler, "handle-read", G_CALLBACK(handle<serve_read>), nullptr);
    g_signal_connect(handler, "handle-write", G_CALLBACK(handle<serve_write>), nullptr);
    const std::string device =
        fmt::format("P: /devices/platform/oledsim/i2c-{0}/i2c-dev/i2c-{0}\nN: i2c-{0}\nE: SUBSYSTEM=i2c-dev\n"
                    "E: DEVNAME=/dev/i2c-{0}\nA: dev=89:{0}\nA: name=oledsim\\n\n",
                    number);
    GError* error = nullptr;
    const bool ready =
        umockdev_testbed_add_from_string(testbed, device.c_str(), &error) != FALSE &&
        umockdev_testbed_attach_ioctl(testbed, ("/dev/i2c-" + number).c_str(), handler, &error) != FALSE;
    if (ready) {
        gchar* root = umockdev_testbed_get_root_dir(testbed);
        link().send({message_kind::ready, texts({root})});
        link().flush();
        g_free(root);
        pollfd closing{bridge_descriptor, POLLRDHUP, 0};
        while (poll(&closing, 1, -1) <= 0) {
        }
    } else {
        std::fprintf(stderr, "oledsim: umockdev: %s\n", error->message);
    }
    g_object_unref(testbed);
    g_object_unref(handler);
    return ready ? 0 : 2;
}

} // namespace
} // namespace oledsim

int main(int argc, char** argv) {
    if (argc != 2) {
        std::fputs("oledsim-i2c-dev is started by `oledsim exec`\n", stderr);
        return 2;
    }
    // After Ctrl-C, the program may still want to switch its display off.
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE})
        std::signal(number, SIG_IGN);
    return oledsim::serve(argv[1]);
}
