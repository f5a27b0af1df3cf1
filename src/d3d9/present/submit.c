/* Present, in all its forms. */
#include "d3d9/present/chain.h"

#include "base/clock.h"
#include "base/settings/settings.h"
#include "base/unwind.h"
#include "d3d9/present/gdi_present.h"

enum {
    MAX_INTERLOCKED = 16,
};

/* One chain's part in a call. */
struct submission {
    struct swap_chain *chain;
    struct flip flip;
    struct blt blt;
    struct output_frame *frame; /* NULL for a repeat. */
    bool uses_gdi;
};

static HRESULT check_flags(const struct swap_chain *chain, DWORD flags)
{
    bool flipex = chain->parameters.SwapEffect == D3DSWAPEFFECT_FLIPEX;

    if ((flags & D3DPRESENT_FORCEIMMEDIATE) && !flipex)
        return invalid_call_in("Present", "D3DPRESENT_FORCEIMMEDIATE needs D3DSWAPEFFECT_FLIPEX");
    if ((flags & D3DPRESENT_DONOTFLIP) && !flipex && chain->parameters.Windowed)
        return invalid_call_in("Present", "D3DPRESENT_DONOTFLIP needs fullscreen or D3DSWAPEFFECT_FLIPEX");
    return D3D_OK;
}

/* A dirty region only permits copying less, so all is copied. */
static struct blt blt_of(const struct swap_chain *chain, const struct present_call *call)
{
    const D3DPRESENT_PARAMETERS *parameters = &chain->parameters;
    struct blt blt = call->blt;

    if (parameters->SwapEffect == D3DSWAPEFFECT_FLIPEX) {
        if (blt.source || blt.destination || blt.window || call->has_dirty_region)
            log_warn("Present: a FLIPEX chain takes no rectangle, dirty region or window: they are ignored");
        blt = (struct blt){0};
    } else if (!parameters->Windowed) {
        blt.window = NULL;
        if (parameters->SwapEffect != D3DSWAPEFFECT_COPY)
            blt = (struct blt){0};
    }
    if (!blt.window)
        blt.window = parameters->hDeviceWindow;
    return blt;
}

static struct submission describe(struct swap_chain *chain, const struct present_call *call)
{
    struct submission submission = {.chain = chain, .blt = blt_of(chain, call)};

    submission.flip = (struct flip){
        .flags = (call->flags & D3DPRESENT_DONOTFLIP ? FLIP_REPEAT : 0) |
                 (call->flags & D3DPRESENT_FORCEIMMEDIATE ? FLIP_REPLACE : 0) |
                 (call->flags & D3DPRESENT_FLIPRESTART ? FLIP_RESTART : 0),
        .interval = chain_interval(chain),
        .target_ns = call->target_ns,
        .duration_ns = call->duration_ns,
        .window = submission.blt.window == chain->parameters.hDeviceWindow ? 0 : (uintptr_t)submission.blt.window,
    };
    submission.uses_gdi =
        !(call->flags & D3DPRESENT_DONOTFLIP) && !call->target_ns && gdi_present_is_needed(chain, &submission.blt);
    if (submission.uses_gdi)
        submission.flip.flags |= FLIP_REPEAT;
    return submission;
}

/* D3DERR_WASSTILLDRAWING if the chain has no room yet. */
static HRESULT admit(struct submission *submission, const struct present_call *call)
{
    struct swap_chain *chain = submission->chain;
    HRESULT result = check_flags(chain, call->flags);

    if (SUCCEEDED(result))
        result = chain_state(chain, submission->blt.window);
    if (FAILED(result))
        return result;
    if (submission->uses_gdi)
        gdi_present_prepare(chain, submission->blt.window);
    switch (presenter_admit(chain->presenter, &submission->flip)) {
    case ADMIT_FULL:
        return D3DERR_WASSTILLDRAWING;
    case ADMIT_BAD_TARGET:
        return invalid_call_in("Present", "the target time is before one that is still queued");
    case ADMIT_NO_THREAD:
        return out_of_memory("the presenter's thread");
    default:
        return result;
    }
}

static bool allocate(struct device *device, struct submission *submissions, uint32_t count, DWORD flags,
                     struct interlock **interlock)
{
    bool complete = count == 1 || (*interlock = interlock_create()) != NULL;

    for (uint32_t i = 0; i < count && complete; i++) {
        if (submissions[i].flip.flags & FLIP_REPEAT)
            continue;
        submissions[i].frame = output_frame_create(submissions[i].chain->output, flags & D3DPRESENT_LINEAR_CONTENT,
                                                   render_draw_count(device->render));
        complete = submissions[i].frame != NULL;
    }
    for (uint32_t i = 0; i < count && !complete; i++)
        output_frame_destroy(submissions[i].frame);
    return complete;
}

static HRESULT submit(struct device *device, struct submission *submissions, uint32_t count, DWORD flags, UINT64 *ids)
{
    struct interlock *interlock = NULL;

    if (!allocate(device, submissions, count, flags, &interlock)) {
        interlock_release(interlock);
        return out_of_memory("a present");
    }
    resources_publish(device);
    for (uint32_t i = 0; i < count; i++) {
        struct submission *submission = &submissions[i];
        uint64_t id;

        submission->flip.interlock = interlock;
        id = presenter_push(submission->chain->presenter, &submission->flip);
        if (submission->frame) {
            struct swap_chain *chain = submission->chain;
            bool flipex = chain->parameters.SwapEffect == D3DSWAPEFFECT_FLIPEX;

            render_present(device->render, &(struct render_present){chain_flip_buffers(chain, &submission->blt),
                                                                    flipex ? (uintptr_t)chain->output : 0,
                                                                    output_deliver, submission->frame, id});
            resources_end_frame(device);
        } else if (submission->uses_gdi) {
            gdi_present(submission->chain, &submission->blt);
            resources_end_frame(device);
        }
        if (ids)
            ids[i] = id;
    }
    interlock_release(interlock);
    return D3D_OK;
}

/* A call to Present, through all its attempts. */
struct presenting {
    struct swap_chain *const *chains;
    uint32_t count;
    const struct present_call *call;
    UINT64 *ids;
    HRESULT result;

    struct submission blocked; /* With D3DERR_WASSTILLDRAWING. */
    struct renderer *renderer; /* Held during a wait, in which another thread's Reset may replace it. */
    bool ends_frame;           /* The game's next frame follows, which may have to wait. */
    uint32_t interval;
};

static HRESULT try_present(struct presenting *presenting)
{
    struct swap_chain *const *chains = presenting->chains;
    const struct present_call *call = presenting->call;
    LOCKED_DEVICE(device, chains[0]->object.device);
    struct submission submissions[MAX_INTERLOCKED] = {0};
    HRESULT state = D3D_OK, result;

    object_destroy_postponed(device);
    for (uint32_t i = 0; i < presenting->count; i++) {
        submissions[i] = describe(chains[i], call);
        result = admit(&submissions[i], call);
        if (result == D3DERR_WASSTILLDRAWING) {
            presenting->blocked = submissions[i];
            presenting->renderer = renderer_hold(device->renderer);
            render_flush(device->render);
        }
        if (FAILED(result))
            return result;
        state = state == D3D_OK ? result : state;
    }
    result = submit(device, submissions, presenting->count, call->flags, presenting->ids);
    if (SUCCEEDED(result) && chains[0] == device->present.implicit && !(call->flags & D3DPRESENT_DONOTFLIP)) {
        presenting->ends_frame = true;
        presenting->interval = submissions[0].flip.interval;
        presenting->renderer = renderer_hold(device->renderer);
    }
    return FAILED(result) ? result : state;
}

/* For a frame that cannot be queued for long, such as while the driver waits for a hidden window. It takes no id. */
static HRESULT skip_frame(const struct presenting *presenting)
{
    LOCKED_DEVICE(device, presenting->chains[0]->object.device);

    for (uint32_t i = 0; presenting->ids && i < presenting->count; i++)
        presenting->ids[i] = 0;
    if (render_is_lost(device->render))
        return device->extended ? D3DERR_DEVICEHUNG : D3DERR_DEVICELOST;
    return device->extended ? S_PRESENT_OCCLUDED : D3D_OK;
}

static void release_renderer(struct presenting *presenting)
{
    if (presenting->renderer)
        renderer_release(presenting->renderer);
    presenting->renderer = NULL;
}

static void present_when_there_is_room(void *argument)
{
    struct presenting *presenting = argument;

    while ((presenting->result = try_present(presenting)) == D3DERR_WASSTILLDRAWING) {
        struct presenter *presenter = presenting->blocked.chain->presenter;

        /* Inside DllMain no room may ever come, and the program would spin for good. The wait is short there. */
        if ((presenting->call->flags & D3DPRESENT_DONOTWAIT) && !thread_holds_loader_lock()) {
            presenter_poll(presenter);
            return;
        }
        if (!presenter_wait_for_room(presenter, &presenting->blocked.flip)) {
            presenting->result = skip_frame(presenting);
            return;
        }
        release_renderer(presenting);
    }
    if (presenting->ends_frame) {
        presenter_wait_to_begin_frame(presenting->chains[0]->presenter, presenting->interval,
                                      !(presenting->call->flags & D3DPRESENT_DONOTWAIT));
    }
}

static void finish_presenting(void *argument)
{
    struct presenting *presenting = argument;

    release_renderer(presenting);
    for (uint32_t i = 0; i < presenting->count; i++)
        object_Release(&presenting->chains[i]->object);
}

HRESULT chains_present(struct swap_chain *const *chains, uint32_t count, const struct present_call *call, UINT64 *ids)
{
    struct presenting presenting = {chains, count, call, ids};

    if (count == 0 || count > MAX_INTERLOCKED)
        return invalid_call("at most %d chains can be interlocked", MAX_INTERLOCKED);
    /* The method that was interrupted may be using the buffers, and at exit no thread is left to show them. */
    if (wait_is_interrupted() || process_is_exiting())
        return skip_frame(&presenting);

    /* A window procedure may run during a wait, and release anything, or throw. */
    for (uint32_t i = 0; i < count; i++)
        object_AddRef(&chains[i]->object);
    call_guarded(present_when_there_is_room, finish_presenting, &presenting);
    finish_presenting(&presenting);
    return presenting.result;
}

struct sleeper {
    struct swap_chain *chain;
    struct renderer *renderer;
    uint64_t id;
    int64_t deadline_ns;
    bool has_settled;
};

static void sleep_on_presenter(void *argument)
{
    struct sleeper *sleeper = argument;

    if (sleeper->id)
        sleeper->has_settled = presenter_wait_for_id(sleeper->chain->presenter, sleeper->id, sleeper->deadline_ns);
    else
        presenter_sleep(sleeper->chain->presenter, sleeper->deadline_ns);
}

static void leave_sleep(void *argument)
{
    struct sleeper *sleeper = argument;

    renderer_release(sleeper->renderer);
    object_Release(&sleeper->chain->object);
}

bool chain_sleep(struct swap_chain *chain, uint64_t id, int64_t deadline_ns)
{
    struct device *device = device_lock(chain->object.device);
    struct sleeper sleeper = {chain, renderer_hold(device->renderer), id, deadline_ns};

    device_unlock(device);
    call_guarded(sleep_on_presenter, leave_sleep, &sleeper);
    renderer_release(sleeper.renderer);
    return sleeper.has_settled;
}

HRESULT WINAPI device_PresentEx(IDirect3DDevice9Ex *iface, const RECT *source, const RECT *destination, HWND window,
                                const RGNDATA *dirty, DWORD flags)
{
    struct swap_chain *chain = device_from(iface)->present.implicit;
    struct present_call call = {{window, source, destination}, dirty != NULL, flags};

    return chains_present(&chain, 1, &call, NULL);
}

HRESULT WINAPI device_Present(IDirect3DDevice9Ex *iface, const RECT *source, const RECT *destination, HWND window,
                              const RGNDATA *dirty)
{
    return device_PresentEx(iface, source, destination, window, dirty, 0);
}
