// drop WINDOW URI does what a file manager does when a file is let go over that window, by XDND version 5.
#include <X11/Xlib.h>
#include <stdlib.h>
#include <string.h>

static Display* display;
static Window source;
static Window target;

static Atom atom(const char* name) {
    return XInternAtom(display, name, False);
}

static void tell(const char* message, long first, long second, long fourth) {
    XEvent event = {.xclient = {.type = ClientMessage,
                                .window = target,
                                .message_type = atom(message),
                                .format = 32,
                                .data.l = {(long)source, first, second, 0, fourth}}};
    XSendEvent(display, target, False, NoEventMask, &event);
}

static XEvent next_event(int type) {
    XEvent event;
    do
        XNextEvent(display, &event);
    while (event.type != type);
    return event;
}

int main(int argc, char** argv) {
    display = XOpenDisplay(NULL);
    if (argc != 3 || display == NULL)
        return 2;
    target = strtoul(argv[1], NULL, 0);
    source = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 1, 1, 0, 0, 0);
    XSetSelectionOwner(display, atom("XdndSelection"), source, CurrentTime);
    tell("XdndEnter", 5L << 24, (long)atom("text/uri-list"), 0);
    tell("XdndPosition", 0, 0, (long)atom("XdndActionCopy"));
    next_event(ClientMessage); // XdndStatus
    tell("XdndDrop", 0, CurrentTime, 0);

    const XSelectionRequestEvent asked = next_event(SelectionRequest).xselectionrequest;
    XChangeProperty(display, asked.requestor, asked.property, asked.target, 8, PropModeReplace,
                    (const unsigned char*)argv[2], (int)strlen(argv[2]));
    XEvent answer = {.xselection = {.type = SelectionNotify,
                                    .requestor = asked.requestor,
                                    .selection = asked.selection,
                                    .target = asked.target,
                                    .property = asked.property}};
    XSendEvent(display, asked.requestor, False, NoEventMask, &answer);
    next_event(ClientMessage); // XdndFinished
    XCloseDisplay(display);
    return 0;
}
