/* What the pacer asks of whoever shows its frames, and what it hears back. output.c answers with Vulkan. */
#pragma once

#include "presentstats/display_clock.h"
#include "vk/wsi/terms.h"

#include <stdatomic.h>

/* A rendered frame, inside a struct that only the driver knows. Any thread. */
struct picture {
    atomic_uint references;
    void (*destroy)(struct picture *picture);
    uint64_t ready; /* It is complete once the driver's count of finished work has got here. */
};

static inline struct picture *picture_hold(struct picture *picture)
{
    if (picture)
        atomic_fetch_add(&picture->references, 1);
    return picture;
}

static inline void picture_release(struct picture *picture)
{
    if (picture && atomic_fetch_sub(&picture->references, 1) == 1)
        picture->destroy(picture);
}

enum flip_action {
    FLIP_SLEEP,   /* Nothing to do before `until_ns`, unless the queue changes. */
    FLIP_ACQUIRE, /* Get ready to present, waiting no longer than `until_ns`. */
    FLIP_PRESENT,
    FLIP_COLLECT, /* Fetch reports. With SOURCE_PRESENT_WAIT, wait for that of `serial` until `until_ns`. */
};

#define NEVER_NS INT64_MAX

struct flip_step {
    enum flip_action action;
    int64_t until_ns;
    uintptr_t window; /* 0 for the chain's own. */
    enum flip_mode mode;
    uint64_t serial;         /* Counts the presents that the driver gets, from 1. */
    struct picture *picture; /* NULL for black. */
    int64_t target_ns;       /* 0, or the time before which the picture should not appear. */
    int64_t previous_ns;     /* With a target: when the driver's last present should appear. */
    uint32_t image_count;    /* The images that keep the way to the screen full; 0 for the driver's smallest queue. */
    bool is_final;           /* Another picture follows soon, and this one will not be presented twice. */
};

/* The display that the chain's window is on, and what the driver can do there. */
struct display_facts {
    uint64_t display_id; /* Differs between monitors, and with the compositor on and off. */
    int64_t period_ps;
    enum period_origin period_origin;
    int64_t vblank_ns;         /* A recent refresh by the compositor's clock; 0 where that is not real. */
    bool is_composed;          /* By that clock, a frame is composed during one refresh and appears at the next. */
    bool shows_previous_frame; /* The window gets a frame only with the present after it. */
    bool fifo_is_timed;        /* The driver has a timing source, which only a FIFO swapchain can use. */
    struct swapchain_traits traits;
};

/* The driver's word on the period and the refreshes beats the compositor's, which beats the mode's. */
static inline void display_facts_add_traits(struct display_facts *facts, const struct swapchain_traits *traits)
{
    facts->traits = *traits;
    if (traits->source != SOURCE_ESTIMATE)
        facts->vblank_ns = 0;
    facts->is_composed &= facts->vblank_ns != 0;
    if (traits->source > SOURCE_PRESENT_WAIT && traits->period_ns) {
        facts->period_ps = traits->period_ns * 1000;
        facts->period_origin = traits->variable ? PERIOD_VARIABLE : PERIOD_OF_DRIVER;
    }
}

struct flip_outcome {
    enum flip_status status;
    bool held_back;  /* The call had to wait for a refresh, and ended soon after one. */
    bool was_direct; /* The display got the final picture's own image, so it cannot be presented again. */
    struct display_facts facts;
    struct flip_reports reports;
};
