/* Before a draw: the outdated steps, in order. */
#include "render/frontend/frontend.h"

enum {
    /* Submitting lets the GPU start, but ends the pass. Between passes it is nearly free. */
    DRAWS_TO_SUBMIT_BETWEEN_PASSES = 256,
    DRAWS_TO_SUBMIT_IN_A_PASS = 2048,
};

void draw_forget_bindings(struct render *render)
{
    memset(&render->setup.bound, 0, sizeof(render->setup.bound));
    /* A uniform page may be released with its batch, so a new batch needs new blocks too. */
    render->state.dirty |= DIRTY_BLOCKS | DIRTY_PIPELINE | DIRTY_PASS | DIRTY_UNIFORM_SET | DIRTY_SETS | DIRTY_DYNAMIC |
                           DIRTY_VERTEX_BUFFERS | DIRTY_INDEX_BUFFER;
    textures_outdate(render);
}

static void set_primitive_type(struct render *render, D3DPRIMITIVETYPE type)
{
    render->state.primitive_type = type;
    render->state.dirty |= DIRTY_DYNAMIC | DIRTY_INPUT | DIRTY_PIPELINE;
}

/* Point sizes and sprites apply to the points of a fill mode too. */
static void update_points(struct render *render)
{
    struct draw_state *state = &render->state;
    bool points =
        state->primitive_type == D3DPT_POINTLIST ||
        (state->primitive_type >= D3DPT_TRIANGLELIST && state->shader.render_states[D3DRS_FILLMODE] == D3DFILL_POINT);

    if (points != state->shader.points) {
        state->shader.points = points;
        state->dirty |= program_dirty_for(&state->shader, STATE_BINDINGS, 0);
    }
}

static bool choose_program(struct render *render, enum shader_stage stage)
{
    static const uint32_t outdated[] = {
        [SHADER_VERTEX] = DIRTY_VERTEX_CONSTANTS | DIRTY_VERTEX_STATE | DIRTY_INPUT,
        [SHADER_PIXEL] = DIRTY_PIXEL_CONSTANTS | DIRTY_PIXEL_STATE | DIRTY_OUTPUT,
    };
    struct variant *variant = variant_choose(render, stage);

    if (variant && variant != render->setup.key.variants[stage]) {
        render->setup.key.variants[stage] = variant;
        render->state.dirty |= outdated[stage] | DIRTY_PIPELINE | DIRTY_TEXTURES | DIRTY_UNIFORM_SET;
    }
    return variant != NULL;
}

static bool choose_vertex_program(struct render *render)
{
    return choose_program(render, SHADER_VERTEX);
}

static bool choose_pixel_program(struct render *render)
{
    return choose_program(render, SHADER_PIXEL);
}

static uint32_t raster_mode(const struct render *render)
{
    const VkPhysicalDeviceFeatures *features = &render->device->adapter->features;
    const uint32_t *states = render->state.shader.render_states;
    uint32_t mode = 0;

    if (features->fillModeNonSolid && states[D3DRS_FILLMODE] == D3DFILL_WIREFRAME)
        mode = RASTER_LINES;
    if (features->fillModeNonSolid && states[D3DRS_FILLMODE] == D3DFILL_POINT)
        mode = RASTER_POINTS;
    /* Pretransformed vertices are clipped to the depth range only while depth is tested. */
    if (features->depthClamp && render->state.layout->pretransformed &&
        !(states[D3DRS_ZENABLE] && render->state.depth_stencil.image))
        mode |= RASTER_DEPTH_CLAMP;
    return mode;
}

static bool bind_pipeline(struct render *render)
{
    struct draw_setup *setup = &render->setup;
    VkPipeline handle;

    setup->key.raster_mode = raster_mode(render);
    setup->key.is_plain = setup->key.variants[SHADER_PIXEL]->plain_library && setup_is_plain(setup);
    if (!setup->pipeline || !bytes_equal(&setup->pipeline->key, &setup->key, sizeof(setup->key)))
        setup->pipeline = pipeline_get(render, &setup->key);
    handle = setup->pipeline ? pipeline_best_handle(render, setup->pipeline) : VK_NULL_HANDLE;
    if (handle && handle != setup->bound.pipeline) {
        render->fn->vkCmdBindPipeline(render->batches.current->main.commands, VK_PIPELINE_BIND_POINT_GRAPHICS, handle);
        setup->bound.pipeline = handle;
    }
    return handle != VK_NULL_HANDLE;
}

/* One command for each run of sets that changed. A set of blocks counts as changed when its offsets have. */
static void bind_sets(struct render *render)
{
    /* Of the sets before each. */
    static const uint8_t offset_counts[SET_COUNT + 1] = {0, PROGRAM_STAGE_BLOCKS, PROGRAM_STAGE_BLOCKS, BLOCK_COUNT,
                                                         BLOCK_COUNT};
    struct draw_setup *setup = &render->setup;
    VkPipelineLayout layout = descriptors_layout_for(&render->descriptors, setup->key.variants[SHADER_PIXEL]->program);

    /* Layouts differ in the pixel samplers, which unbinds that set and the later ones. */
    if (layout != setup->bound.layout) {
        setup->bound.layout = layout;
        for (size_t set = SET_PIXEL_SAMPLERS; set < SET_COUNT; set++)
            setup->bound.sets[set] = VK_NULL_HANDLE;
    }
    for (uint32_t first = 0, end; first < SET_COUNT; first = end + 1) {
        for (end = first; end < SET_COUNT && setup->sets[end] && setup->sets[end] != setup->bound.sets[end]; end++)
            setup->bound.sets[end] = setup->sets[end];
        if (end > first)
            render->fn->vkCmdBindDescriptorSets(render->batches.current->main.commands, VK_PIPELINE_BIND_POINT_GRAPHICS,
                                                layout, first, end - first, &setup->sets[first],
                                                offset_counts[end] - offset_counts[first],
                                                &setup->block_offsets[offset_counts[first]]);
    }
}

/* Runs `step` if any of `bits` is dirty. A step that fails stays dirty. */
static inline bool redo(struct render *render, uint32_t bits, bool (*step)(struct render *))
{
    if (!(render->state.dirty & bits))
        return true;
    render->state.dirty &= ~bits;
    if (LIKELY(step(render)))
        return true;
    render->state.dirty |= bits;
    return false;
}

static inline bool take_dirty(struct render *render, uint32_t bits)
{
    uint32_t dirty = render->state.dirty;

    render->state.dirty = dirty & ~bits;
    return dirty & bits;
}

static bool batch_is_due(const struct render *render)
{
    const struct batch *batch = render->batches.current;

    return (render->state.dirty & DIRTY_BATCH) ||
           batch->draw_count >= (render->pass.open ? DRAWS_TO_SUBMIT_IN_A_PASS : DRAWS_TO_SUBMIT_BETWEEN_PASSES) ||
           queries_are_full(&batch->queries);
}

/* The steps that may end the pass or blit, and so come before any that binds. */
static bool prepare_pass(struct render *render)
{
    if (render->state.dirty & DIRTY_ATTACHMENTS)
        pass_choose_attachments(render);
    if (batch_is_due(render)) {
        render->state.dirty &= ~DIRTY_BATCH;
        batch_submit(render);
    }
    if (!render->batches.recording || !render->state.layout)
        return false;
    if (render->state.dirty & DIRTY_PIPELINE)
        update_points(render);
    if (take_dirty(render, DIRTY_TUNING)) {
        for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++)
            program_get_tuning(&render->state.shader, stage, &render->setup.tunings[stage]);
        render->state.dirty |= DIRTY_PIPELINE;
    }
    return redo(render, DIRTY_VERTEX_KEY, choose_vertex_program) &&
           redo(render, DIRTY_PIXEL_KEY, choose_pixel_program) && redo(render, DIRTY_INPUT, input_choose) &&
           redo(render, DIRTY_OUTPUT, output_choose) && redo(render, DIRTY_TEXTURES, textures_prepare) &&
           redo(render, DIRTY_PASS, pass_open_for_draw);
}

static bool bind_state(struct render *render)
{
    if (!redo(render, DIRTY_PIPELINE, bind_pipeline))
        return false;
    if (take_dirty(render, DIRTY_DYNAMIC))
        dynamic_state_bind(render);
    if (take_dirty(render, DIRTY_VERTEX_BUFFERS))
        input_bind_vertices(render);
    if (render->state.dirty & DIRTY_QUERIES) {
        queries_resume(render);
        render->state.dirty &= ~DIRTY_QUERIES;
    }
    return true;
}

bool draw_prepare(struct render *render, D3DPRIMITIVETYPE type, bool indexed)
{
    /* Most draws differ from the last in their constants at most. */
    const uint32_t quick = DIRTY_BLOCKS | DIRTY_INDEX_BUFFER;
    struct draw_state *state = &render->state;

    if (UNLIKELY(type != state->primitive_type))
        set_primitive_type(render, type);
    if ((state->dirty & ~quick) || render->batches.current->draw_count >= DRAWS_TO_SUBMIT_IN_A_PASS) {
        if (!prepare_pass(render) || !bind_state(render))
            return false;
    }
    if (indexed && !redo(render, DIRTY_INDEX_BUFFER, input_bind_indices))
        return false;
    if ((state->dirty & DIRTY_BLOCKS) && !uniforms_write(render, state->dirty & DIRTY_BLOCKS))
        return false;
    if (!redo(render, DIRTY_UNIFORM_SET, uniforms_choose_sets))
        return false;
    if (take_dirty(render, DIRTY_BLOCKS | DIRTY_SETS))
        bind_sets(render);
    render->batches.current->draw_count++;
    return true;
}
