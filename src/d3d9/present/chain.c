/* A swap chain's life: its buffers, and its output to the screen. */
#include "d3d9/present/chain.h"

#include "base/clock.h"
#include "base/settings/settings.h"
#include "d3d9/present/timer_resolution.h"

/* ---- What the output needs to know ---- */

static uint32_t capacity_of(const struct swap_chain *chain)
{
    uint32_t latency = settings_get()->frame_latency, buffers = chain->parameters.BackBufferCount + 1;

    if (latency == 0)
        latency = chain->object.device->present.frame_latency;
    if (chain_is_flip_model(chain))
        return latency ? MIN(latency, buffers) : buffers;
    return latency ? latency : DEFAULT_FRAME_LATENCY;
}

/* The flip model drops frames itself, since it has to know which. */
static enum flip_mode mode_of(const struct swap_chain *chain)
{
    if (chain_interval(chain))
        return FLIP_MODE_FIFO;
    if (!chain->parameters.Windowed)
        return FLIP_MODE_TEARING;
    return chain_is_flip_model(chain) ? FLIP_MODE_FIFO : FLIP_MODE_MAILBOX;
}

/* A game that leaves the frame latency alone begins no frame that would have to wait for a place in the queue. */
static struct pacer_policy policy_of(const struct swap_chain *chain)
{
    const struct present_state *present = &chain->object.device->present;
    const struct settings *settings = settings_get();

    return (struct pacer_policy){
        .capacity = capacity_of(chain),
        .mode = mode_of(chain),
        .cancellable = chain->parameters.SwapEffect == D3DSWAPEFFECT_FLIPEX,
        .waits_for_next_place = !chain_is_flip_model(chain) && !present->frame_latency && !settings->frame_latency,
        .low_latency = settings->low_latency,
        .shortest_frame_ns = settings->frame_limit > 0 ? (int64_t)(NS_PER_SECOND / settings->frame_limit) : 0,
    };
}

static struct output_config config_of(const struct swap_chain *chain)
{
    const D3DPRESENT_PARAMETERS *parameters = &chain->parameters;
    D3DFORMAT format = parameters->BackBufferFormat;
    bool flipex = parameters->SwapEffect == D3DSWAPEFFECT_FLIPEX;
    bool is_shown_as_is = format == D3DFMT_X8R8G8B8 || format == D3DFMT_A8R8G8B8 || format == D3DFMT_A2R10G10B10;

    return (struct output_config){
        .window = parameters->hDeviceWindow,
        .flip_model = chain_is_flip_model(chain),
        .fullscreen = !parameters->Windowed,
        .policy = policy_of(chain),
        .color = chain->color,
        .direct_buffers = {flipex && is_shown_as_is ? parameters->BackBufferCount : 0, parameters->BackBufferWidth,
                           parameters->BackBufferHeight, format},
    };
}

void chain_update_policy(struct swap_chain *chain)
{
    struct output_config config = config_of(chain);

    presenter_set_policy(chain->presenter, &config.policy);
}

/* ---- Its life ---- */

static bool open_output(struct swap_chain *chain)
{
    struct output_config config = config_of(chain);
    struct output *output = output_create(render_vk_device(chain->object.device->render), &config);

    if (!output)
        return false;
    chain->output = output;
    chain->presenter = output_presenter(output);
    chain->is_abandoned = false;
    output_set_ramp(output, &chain->ramp);
    return true;
}

void chain_close_output(struct object *object)
{
    struct swap_chain *chain = (struct swap_chain *)object;

    if (!chain->output || chain->is_abandoned || output_close(chain->output))
        return;
    chain->is_abandoned = true;
    abandoned_output_add(&chain->abandoned_outputs, chain->output, object->device->renderer);
}

bool chain_reopen_output(struct object *object)
{
    struct swap_chain *chain = (struct swap_chain *)object;

    if (chain->is_abandoned)
        return open_output(chain);
    output_reopen(chain->output, render_vk_device(object->device->render));
    return true;
}

void chain_finish(struct object *object)
{
    struct swap_chain *chain = (struct swap_chain *)object;

    list_remove(&chain->link);
    timer_resolution_set(&chain->raises_timer_resolution, false);
    chain_close_output(object);
    if (chain->output && !chain->is_abandoned)
        output_destroy(chain->output);
    abandoned_outputs_release(chain->abandoned_outputs);
    buffers_destroy(&chain->buffers);
}

static void adopt(struct swap_chain *chain, const D3DPRESENT_PARAMETERS *parameters,
                  const struct chain_buffers *buffers)
{
    buffers_destroy(&chain->buffers);
    chain->parameters = *parameters;
    chain->buffers = *buffers;
    chain->color = (struct picture_color){.bits = format_channel_bits(format_find(parameters->BackBufferFormat))};
    buffers_set_container(buffers, &chain->object);
    timer_resolution_set(&chain->raises_timer_resolution, parameters->PresentationInterval == D3DPRESENT_INTERVAL_ONE);
    chain->fills_window = NULL;
    chain->mode_has_changed = false;
    adapter_current_mode(chain->object.device->creation.AdapterOrdinal, &chain->mode);
    log_info("%s swap chain of %ux%u, %s, %u back buffers, swap effect %u, interval %u",
             parameters->Windowed ? "windowed" : "fullscreen", parameters->BackBufferWidth,
             parameters->BackBufferHeight, format_find(parameters->BackBufferFormat)->name, parameters->BackBufferCount,
             parameters->SwapEffect, chain_interval(chain));
}

HRESULT chain_init(struct swap_chain *chain, const D3DPRESENT_PARAMETERS *parameters)
{
    struct device *device = chain->object.device;
    struct chain_buffers buffers;
    HRESULT outcome;

    list_append(&device->present.chains, &chain->link);
    for (size_t i = 0; i < ARRAY_COUNT(chain->ramp.red); i++)
        chain->ramp.red[i] = chain->ramp.green[i] = chain->ramp.blue[i] = (WORD)(i * 0x101);

    outcome = buffers_create(device, parameters, &buffers);
    if (SUCCEEDED(outcome)) {
        adopt(chain, parameters, &buffers);
        outcome = open_output(chain) ? D3D_OK : out_of_memory("a swap chain");
    }
    return outcome;
}

void chain_reset(struct swap_chain *chain, const D3DPRESENT_PARAMETERS *parameters, const struct chain_buffers *buffers,
                 bool new_mode)
{
    struct output_config before = config_of(chain), after;

    adopt(chain, parameters, buffers);
    after = config_of(chain);
    if (after.window != before.window || after.flip_model != before.flip_model)
        chain_close_output(&chain->object);
    if (chain->is_abandoned)
        open_output(chain);
    else
        output_configure(chain->output, &after, new_mode);
}

HRESULT WINAPI chain_QueryInterface(struct object *object, REFIID iid, void **result)
{
    struct swap_chain *chain = (struct swap_chain *)object->owner;
    bool wants_extension = iid && IsEqualIID(iid, &IID_IFlip9SwapChain);

    if (iid && IsEqualIID(iid, &IID_IFlip9SwapChainColor))
        return object_QueryInterface(&chain->color_extension, iid, result);
    return object_QueryInterface(wants_extension ? &chain->extension : &chain->object, iid, result);
}
