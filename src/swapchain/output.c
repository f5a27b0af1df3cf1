#include "swapchain/output.h"

#include "base/clock.h"
#include "base/settings/settings.h"
#include "swapchain/window/vblank.h"
#include "swapchain/flip_csv.h"
#include "swapchain/hud.h"
#include "swapchain/window/offscreen.h"
#include "swapchain/window/scaling.h"
#include "swapchain/window/window_claim.h"

#include <assert.h>
#include <stdlib.h>

/* Asking Windows about the display is slow. */
#define DISPLAY_AGE_NS (250 * NS_PER_MS)

enum {
    MAX_OTHER_WINDOWS = 16,
    RAMP_VALUES = 3 * 256,
    LOG_BATCH = 32,
};

static_assert(HUD_WIDTH * HUD_HEIGHT <= WSI_OVERLAY_MAX_PIXELS, "the blit has room for the HUD");

struct output_frame {
    struct picture picture;
    struct output *output;
    struct vk_frame rendered;
    struct color_space space;
    uint64_t draws, order;
};

struct output_shared {
    struct output_config config;
    uint32_t version; /* Grows with each new configuration. */
    bool has_ramp;
    uint16_t ramp[RAMP_VALUES];
};

struct output {
    struct presenter *presenter;
    struct vk_device *device;
    uint64_t draws;         /* Up to the last frame. */
    _Atomic uint64_t order; /* Of the last frame. */

    struct mutex lock;
    struct output_shared shared;
    struct display_color display_color;

    /* The presenter's thread's. */
    struct output_shared current;
    struct window_claim own_window, other_windows[MAX_OTHER_WINDOWS];
    uint32_t next_other;
    struct display_facts display;
    int64_t display_ns;
    struct swapchain_traits traits;
    uint64_t next_logged_id;
    struct flip_csv csv;
    struct hud *hud; /* NULL unless the user wants it. */
};

/* Frames are numbered across all chains, since those may share a window. */
static _Atomic uint64_t next_order = 1;

/* ---- Frames ---- */

static void destroy_picture(struct picture *picture)
{
    struct output_frame *frame = CONTAINER_OF(picture, struct output_frame, picture);

    vk_frame_release(&frame->rendered);
    free(frame);
}

struct output_frame *output_frame_create(struct output *output, bool linear, uint64_t draws)
{
    /* D3DPRESENT_LINEAR_CONTENT is scRGB up to its white. */
    static const struct color_space linear_content = {TRANSFER_LINEAR, PRIMARIES_BT709, 80};
    const struct color_space space = output->shared.config.color.space;
    struct output_frame *frame = malloc(sizeof(*frame));

    output->order = next_order++;
    if (frame)
        *frame = (struct output_frame){{1, destroy_picture},
                                       .output = output,
                                       .space = linear && space.transfer == TRANSFER_SDR ? linear_content : space,
                                       .draws = draws - MIN(output->draws, draws),
                                       .order = output->order};
    output->draws = draws;
    return frame;
}

void output_frame_destroy(struct output_frame *frame)
{
    free(frame);
}

void output_deliver(void *context, uint64_t id, const struct vk_frame *rendered)
{
    struct output_frame *frame = context;
    struct presenter *presenter = frame->output->presenter;

    if (!rendered) {
        free(frame);
        presenter_deliver(presenter, id, NULL);
        return;
    }
    frame->rendered = *rendered;
    frame->picture.ready = rendered->ready;
    presenter_deliver(presenter, id, &frame->picture);
}

/* ---- The presenter's driver ---- */

static struct display_facts combine_facts(const struct output *output, const struct output_config *config,
                                          struct display_facts facts, const struct swapchain_traits *traits)
{
    facts.fifo_is_timed = wsi_features_source(&output->device->wsi) != SOURCE_ESTIMATE;
    facts.is_composed &= !config->fullscreen;
    display_facts_add_traits(&facts, traits);
    return facts;
}

static struct swapchain_traits expected_traits(const struct output *output, const struct output_config *config)
{
    bool is_timed = config->policy.mode == FLIP_MODE_FIFO;

    return (struct swapchain_traits){.source = is_timed ? wsi_features_source(&output->device->wsi) : SOURCE_ESTIMATE};
}

static void catch_up(struct output *output)
{
    uint32_t version = output->current.version;
    int64_t now_ns = clock_now_ns();

    mutex_lock(&output->lock);
    output->current = output->shared;
    mutex_unlock(&output->lock);
    /* A minimised window is on no monitor. */
    if (version != output->current.version ||
        (now_ns - output->display_ns >= DISPLAY_AGE_NS && !IsIconic(output->current.config.window))) {
        vblank_describe(output->current.config.window, &output->display);
        output->display.shows_previous_frame = window_shows_previous_frame(output->current.config.window);
        output->display_ns = now_ns;
    }
}

static struct window_claim *claim_for(struct output *output, HWND other)
{
    const struct output_config *config = &output->current.config;
    struct window_claim *claim;

    if (!other) {
        if (!output->own_window.window)
            window_claim(&output->own_window, config->window, config->flip_model);
        return &output->own_window;
    }
    for (uint32_t i = 0; i < MAX_OTHER_WINDOWS; i++) {
        if (output->other_windows[i].handle == other)
            return &output->other_windows[i];
    }
    claim = &output->other_windows[output->next_other++ % MAX_OTHER_WINDOWS];
    window_unclaim(claim);
    window_claim(claim, other, false);
    return claim;
}

static bool measure_window(HWND window, VkExtent2D *size)
{
    RECT client;

    if (!window || !GetClientRect(window, &client) || IsRectEmpty(&client) || IsIconic(GetAncestor(window, GA_ROOT)))
        return false;
    *size = (VkExtent2D){(uint32_t)client.right, (uint32_t)client.bottom};
    return true;
}

/* Where a fullscreen frame goes on a screen that has another size. */
static VkRect2D place_frame(VkExtent2D frame, VkExtent2D screen, enum settings_scaling scaling)
{
    struct scaled_picture place = scaling_place(frame.width, frame.height, screen.width, screen.height, scaling);

    return (VkRect2D){{place.x.start, place.y.start}, {(uint32_t)place.x.length, (uint32_t)place.y.length}};
}

static void add_hud(struct output *output, const struct output_frame *frame, struct wsi_picture *picture)
{
    struct presenter_status status = presenter_status(output->presenter);

    hud_draw(output->hud,
             &(struct hud_facts){status.source, status.period_ps, status.depth, status.capacity, frame->draws});
    picture->overlay = output->hud->pixels;
    picture->overlay_size = (VkExtent2D){HUD_WIDTH, HUD_HEIGHT};
}

static struct wsi_picture compose(struct output *output, const struct picture *picture, VkExtent2D window_size)
{
    const struct output_frame *frame = picture ? CONTAINER_OF(picture, struct output_frame, picture) : NULL;
    enum settings_scaling scaling = settings_get()->scaling;
    struct wsi_picture composed = {0};

    if (!frame)
        return composed;
    composed.frame = &frame->rendered;
    composed.space = frame->space;
    if (output->hud)
        add_hud(output, frame, &composed);
    if (output->current.config.fullscreen) {
        composed.ramp = output->current.has_ramp ? output->current.ramp : NULL;
        composed.sharp = scaling == SCALING_INTEGER || scaling == SCALING_SHARP;
        if (scaling != SCALING_STRETCH)
            composed.place = place_frame(frame->rendered.extent, window_size, scaling);
    }
    return composed;
}

static void use_swapchain(struct output *output, struct wsi_swapchain *swapchain, const struct wsi_request *request,
                          const struct flip_step *step, struct flip_outcome *outcome)
{
    if (step->action == FLIP_ACQUIRE) {
        outcome->status = wsi_swapchain_acquire(swapchain, request, step->until_ns, &outcome->held_back);
    } else if (step->action == FLIP_PRESENT) {
        struct wsi_present present = {
            compose(output, step->picture, request->window_size), step->serial, {step->target_ns, step->previous_ns}};

        present.picture.is_final = step->is_final;
        outcome->status = wsi_swapchain_present(swapchain, request, &present);
        outcome->held_back = present.held_back;
        outcome->was_direct = present.is_direct;
        mutex_lock(&output->lock);
        output->display_color = wsi_swapchain_display_color(swapchain);
        mutex_unlock(&output->lock);
    } else {
        wsi_swapchain_collect(swapchain, step->serial, step->until_ns, &outcome->reports);
    }
    if (!step->window && wsi_swapchain_traits(swapchain))
        output->traits = *wsi_swapchain_traits(swapchain);
}

static void ask_for_images(void *context)
{
    presenter_acquire(((struct output *)context)->presenter);
}

static void ask_for_direct_images(struct output *output, struct wsi_request *request)
{
    const struct output_buffers *buffers = &output->current.config.direct_buffers;

    if (!buffers->count || output->hud ||
        !vk_extents_equal(request->window_size, (VkExtent2D){buffers->width, buffers->height}))
        return;
    /* A full queue, the frame that is being drawn, the one on the screen and the one that has just left it. */
    request->direct_count = (buffers->count + 1) + 3;
    request->frame_format = buffers->format;
    request->owner = (struct wsi_pool_owner){(uintptr_t)output, ask_for_images, output};
}

static void perform(void *context, const struct flip_step *step, struct flip_outcome *outcome)
{
    struct output *output = context;
    bool collects = step->action == FLIP_COLLECT;
    uint64_t order = step->picture ? CONTAINER_OF(step->picture, struct output_frame, picture)->order : 0;
    struct wsi_swapchain *swapchain = NULL;
    struct window_claim *claim;
    struct wsi_request request;

    /* A wait for a flip must end with it, so that its time is true: whatever is slow comes first. */
    catch_up(output);
    claim = claim_for(output, (HWND)step->window); /* NOLINT(performance-no-int-to-ptr) */
    request = (struct wsi_request){
        .mode = step->mode, .image_count = step->image_count, .color = output->current.config.color};
    /* The pacer repeats a last frame in the chain's own window only. GDI shows it in the others at once. */
    request.must_paint = step->window && window_is_offscreen_child(claim->handle);
    if (collects)
        swapchain = window_lock(claim, output->device, 0);
    else if (measure_window(claim->handle, &request.window_size))
        swapchain = window_lock(claim, output->device, order ? order : output->order);

    if (swapchain) {
        if (step->image_count)
            ask_for_direct_images(output, &request);
        use_swapchain(output, swapchain, &request, step, outcome);
        window_unlock(claim, order);
    } else if (collects) {
        outcome->reports = (struct flip_reports){1, {{step->serial, REPORT_LOST}}};
    } else {
        outcome->status = FLIP_UNSEEN;
    }
    outcome->facts = combine_facts(output, &output->current.config, output->display, &output->traits);
}

static void read_log(void *context)
{
    struct output *output = context;
    struct flip_record records[LOG_BATCH];
    uint32_t count = output->hud || settings_get()->flip_log[0] ? LOG_BATCH : 0;

    while (count == LOG_BATCH) {
        if (!presenter_read_log(output->presenter, &output->next_logged_id, records, &count))
            log_warn("presents come faster than they can be logged: some are left out");
        for (uint32_t i = 0; output->hud && i < count; i++)
            hud_note(output->hud, &records[i]);
        flip_csv_write(&output->csv, records, count, output->traits.source);
    }
}

static void close_windows(void *context)
{
    struct output *output = context;

    read_log(output);
    flip_csv_close(&output->csv);
    window_unclaim(&output->own_window);
    for (uint32_t i = 0; i < MAX_OTHER_WINDOWS; i++)
        window_unclaim(&output->other_windows[i]);
}

static uint64_t count_rendered(void *context)
{
    return vk_device_completed(((struct output *)context)->device);
}

static void wait_rendered(void *context, uint64_t ready)
{
    vk_device_wait(((struct output *)context)->device, ready);
}

static bool is_blocked(void *context)
{
    return vk_device_judge(((struct output *)context)->device) != DRIVER_WORKING;
}

static const struct presenter_driver driver = {
    .perform = perform,
    .logged = read_log,
    .close = close_windows,
    .rendered = count_rendered,
    .wait_rendered = wait_rendered,
    .is_blocked = is_blocked,
};

/* ---- The chain's side ---- */

static struct display_facts expected_facts(const struct output *output, const struct output_config *config)
{
    struct swapchain_traits traits = expected_traits(output, config);
    struct display_facts facts = {0};

    vblank_describe(config->window, &facts);
    return combine_facts(output, config, facts, &traits);
}

struct output *output_create(struct vk_device *device, const struct output_config *config)
{
    struct output *output = calloc(1, sizeof(*output));
    struct display_facts facts;

    if (!output)
        return NULL;
    output->device = device;
    output->order = next_order++;
    output->shared = (struct output_shared){.config = *config, .version = 1};
    output->traits = expected_traits(output, config);
    facts = expected_facts(output, config);
    output->presenter = presenter_create(&driver, output, &config->policy, &facts);
    if (!output->presenter) {
        free(output);
        return NULL;
    }
    if (settings_get()->hud && !(output->hud = calloc(1, sizeof(*output->hud))))
        log_error("no memory for the HUD");
    return output;
}

bool output_close(struct output *output)
{
    if (presenter_stop(output->presenter))
        return true;
    vk_device_abandon_calls(output->device);
    return false;
}

void output_reopen(struct output *output, struct vk_device *device)
{
    output->device = device;
    presenter_forget_rendering(output->presenter);
}

void output_destroy(struct output *output)
{
    presenter_destroy(output->presenter);
    free(output->hud);
    free(output);
}

struct presenter *output_presenter(struct output *output)
{
    return output->presenter;
}

void output_configure(struct output *output, const struct output_config *config, bool new_mode)
{
    mutex_lock(&output->lock);
    output->shared.config = *config;
    output->shared.version++;
    mutex_unlock(&output->lock);
    presenter_set_policy(output->presenter, &config->policy);
    if (new_mode) {
        struct display_facts facts = expected_facts(output, config);

        presenter_restart(output->presenter, &facts);
    }
}

void output_set_color(struct output *output, const struct picture_color *color)
{
    mutex_lock(&output->lock);
    output->shared.config.color = *color;
    mutex_unlock(&output->lock);
}

struct display_color output_display_color(struct output *output)
{
    struct display_color color;

    mutex_lock(&output->lock);
    color = output->display_color;
    mutex_unlock(&output->lock);
    return color;
}

void output_set_ramp(struct output *output, const D3DGAMMARAMP *gamma)
{
    uint16_t ramp[RAMP_VALUES];
    bool is_identity = true, shows;

    memcpy(ramp, gamma, sizeof(ramp));
    for (uint32_t i = 0; i < RAMP_VALUES; i++)
        is_identity &= ramp[i] >> 8 == i % 256;
    mutex_lock(&output->lock);
    shows = output->shared.config.fullscreen && memcmp(output->shared.ramp, ramp, sizeof(output->shared.ramp)) != 0 &&
            (output->shared.has_ramp || !is_identity);
    output->shared.has_ramp = !is_identity;
    memcpy(output->shared.ramp, ramp, sizeof(output->shared.ramp));
    mutex_unlock(&output->lock);
    /* Games fade with the ramp alone. */
    if (shows)
        presenter_repaint(output->presenter);
}
