#include "swapchain/window/subclass.h"

#include "base/list.h"
#include "base/thread.h"

#include <stdlib.h>

/* A window whose procedure we have replaced. */
struct subclass {
    struct list node;
    HWND window;
    message_filter_fn *filter;
    WNDPROC previous;
    bool unicode;
    uint32_t users;
};

static struct mutex lock = MUTEX_INITIALIZER;
static struct list subclasses = {&subclasses, &subclasses};

static struct subclass *find(HWND window)
{
    LIST_FOR_EACH (node, &subclasses) {
        struct subclass *subclass = CONTAINER_OF(node, struct subclass, node);

        if (subclass->window == window)
            return subclass;
    }
    return NULL;
}

static void forget(struct subclass *subclass)
{
    list_remove(&subclass->node);
    free(subclass);
}

static LRESULT CALLBACK window_procedure(HWND window, UINT id, WPARAM wparam, LPARAM lparam)
{
    struct window_message message = {window, id, wparam, lparam};
    struct subclass *listed, subclass = {0};

    mutex_lock(&lock);
    listed = find(window);
    if (listed)
        subclass = *listed;
    if (listed && id == WM_NCDESTROY)
        forget(listed);
    mutex_unlock(&lock);

    if (!subclass.previous || !subclass.filter(&message))
        return (subclass.unicode ? DefWindowProcW : DefWindowProcA)(window, id, wparam, lparam);
    return (subclass.unicode ? CallWindowProcW : CallWindowProcA)(subclass.previous, window, id, message.wparam,
                                                                  message.lparam);
}

static WNDPROC swap_procedure(const struct subclass *subclass, WNDPROC procedure)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    return (WNDPROC)(subclass->unicode ? SetWindowLongPtrW(subclass->window, GWLP_WNDPROC, (LONG_PTR)procedure)
                                       : SetWindowLongPtrA(subclass->window, GWLP_WNDPROC, (LONG_PTR)procedure));
}

static bool is_in_front(const struct subclass *subclass)
{
    return (subclass->unicode ? GetWindowLongPtrW(subclass->window, GWLP_WNDPROC)
                              : GetWindowLongPtrA(subclass->window, GWLP_WNDPROC)) == (LONG_PTR)window_procedure;
}

void subclass_add(HWND window, message_filter_fn *filter)
{
    struct subclass *subclass;

    mutex_lock(&lock);
    subclass = find(window);
    if (subclass) {
        subclass->users++;
    } else if ((subclass = malloc(sizeof(*subclass)))) {
        *subclass =
            (struct subclass){.window = window, .filter = filter, .unicode = IsWindowUnicode(window), .users = 1};
        subclass->previous = swap_procedure(subclass, window_procedure);
        list_append(&subclasses, &subclass->node);
        if (!subclass->previous)
            forget(subclass);
    }
    mutex_unlock(&lock);
}

void subclass_remove(HWND window)
{
    struct subclass *subclass;
    bool must_stay = false;
    HMODULE module;

    mutex_lock(&lock);
    subclass = find(window);
    if (subclass && subclass->users > 0 && --subclass->users == 0) {
        must_stay = !is_in_front(subclass);
        if (!must_stay) {
            swap_procedure(subclass, subclass->previous);
            forget(subclass);
        }
    }
    mutex_unlock(&lock);
    /* Whoever came after us may call our procedure for as long as the window lives. */
    if (must_stay)
        GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, (const WCHAR *)&lock,
                           &module);
}
