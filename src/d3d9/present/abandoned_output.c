#include "d3d9/present/abandoned_output.h"

#include "base/thread.h"

#include <stdlib.h>

struct abandoned_output {
    struct abandoned_output *next;
    struct output *output;
    struct renderer *renderer;
    atomic_uint users; /* The chain and the thread. */
};

static void release(struct abandoned_output *abandoned)
{
    if (atomic_fetch_sub(&abandoned->users, 1) > 1)
        return;
    output_destroy(abandoned->output);
    free(abandoned);
}

static void on_thread_ended(void *argument)
{
    struct abandoned_output *abandoned = argument;

    if (!abandoned)
        return;
    renderer_release(abandoned->renderer);
    release(abandoned);
}

void abandoned_output_add(struct abandoned_output **list, struct output *output, struct renderer *renderer)
{
    /* Without memory for the record, the output and the renderer are kept for good. */
    struct abandoned_output *abandoned = malloc(sizeof(*abandoned));

    if (!thread_holds_loader_lock())
        log_warn("the Vulkan driver has not returned from a present: what it uses is freed when it does");
    renderer_hold(renderer);
    if (abandoned) {
        *abandoned = (struct abandoned_output){*list, output, renderer, 2};
        *list = abandoned;
    }
    presenter_abandon(output_presenter(output), on_thread_ended, abandoned);
}

void abandoned_outputs_release(struct abandoned_output *list)
{
    while (list) {
        struct abandoned_output *next = list->next;

        release(list);
        list = next;
    }
}
