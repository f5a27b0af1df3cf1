/* The state that Vulkan takes in commands of its own: viewport, scissor, culling, depth and stencil. */
#include "render/draw/steps.h"

#include <math.h>

static VkCompareOp compare_op(uint32_t function)
{
    /* Vulkan's comparisons are Direct3D's, in the same order. */
    return function >= D3DCMP_NEVER && function <= D3DCMP_ALWAYS ? (VkCompareOp)(function - D3DCMP_NEVER)
                                                                 : VK_COMPARE_OP_NEVER;
}

static VkStencilOp stencil_op(uint32_t operation)
{
    /* So are its stencil operations. */
    return operation >= D3DSTENCILOP_KEEP && operation <= D3DSTENCILOP_DECR
               ? (VkStencilOp)(operation - D3DSTENCILOP_KEEP)
               : VK_STENCIL_OP_KEEP;
}

static void describe_viewport(const struct draw_context *draw, struct dynamic_state *dynamic)
{
    const VkPhysicalDeviceLimits *limits = &draw->device->adapter->properties.limits;
    const D3DVIEWPORT9 *viewport = &draw->state.shader.viewport;
    const RECT *scissor = &draw->state.scissor;
    VkExtent2D area = draw->pass.attachments.area;
    uint32_t x = MIN(viewport->X, area.width), y = MIN(viewport->Y, area.height);
    uint32_t width = MIN(viewport->Width, limits->maxViewportDimensions[0]),
             height = MIN(viewport->Height, limits->maxViewportDimensions[1]);
    RECT cut = {(LONG)x, (LONG)y, (LONG)MIN(x + width, area.width), (LONG)MIN(y + height, area.height)};
    float min_z = saturate(viewport->MinZ);

    /* Direct3D's y goes up, and its pixel centres lie at whole numbers. */
    dynamic->viewport = (VkViewport){
        .x = (float)MIN(x, area.width - 1) + 0.5f,
        .y = (float)(MIN(y, area.height - 1) + MAX(height, 1u)) + 0.5f,
        .width = (float)MAX(width, 1u),
        .height = -(float)MAX(height, 1u),
        .minDepth = min_z,
        .maxDepth = saturate(viewport->MaxZ > min_z ? viewport->MaxZ : min_z + 0.001f),
    };
    if (draw->state.layout->pretransformed) {
        dynamic->viewport.minDepth = 0.0f;
        dynamic->viewport.maxDepth = 1.0f;
    }
    if (draw->state.shader.render_states[D3DRS_SCISSORTESTENABLE])
        cut = rect_intersect(&cut, scissor);
    dynamic->scissor = vk_rect_from(&cut);
}

/* Direct3D's bias is a depth. Vulkan's counts steps, which are the format's smallest (for floats, those just below
 * 1) or up to twice that, as the driver likes. Those of a lavapipe that cannot make them exact are twice, but for
 * floats. */
static float steps_per_depth(const struct draw_context *draw, VkFormat format)
{
    float steps = format == VK_FORMAT_D16_UNORM || format == VK_FORMAT_D16_UNORM_S8_UINT ? 0x1p16f : 0x1p24f;
    bool is_float = format == VK_FORMAT_D32_SFLOAT || format == VK_FORMAT_D32_SFLOAT_S8_UINT;
    bool is_lavapipe = draw->device->adapter->properties12.driverID == VK_DRIVER_ID_MESA_LLVMPIPE;

    return is_lavapipe && !is_float && !draw->device->has_exact_depth_bias ? steps / 2.0f : steps;
}

/* The steps of a float format shrink with the depth unless the driver is told otherwise. AMD's cards have no D24. */
static void set_depth_bias(const struct vk_device *device, VkCommandBuffer commands, float steps, float slope)
{
    VkDepthBiasRepresentationInfoEXT representation = {
        VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT, NULL,
        VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT, device->has_exact_depth_bias};

    if (device->set_depth_bias2)
        device->set_depth_bias2(commands, &(VkDepthBiasInfoEXT){VK_STRUCTURE_TYPE_DEPTH_BIAS_INFO_EXT, &representation,
                                                                steps, 0.0f, slope});
    else
        device->fn.vkCmdSetDepthBias(commands, steps, 0.0f, slope);
}

static void describe_depth(const struct draw_context *draw, const struct render_image *depth,
                           struct dynamic_state *dynamic)
{
    const uint32_t *states = draw->state.shader.render_states;
    float bias = float_from_bits(states[D3DRS_DEPTHBIAS]), slope = float_from_bits(states[D3DRS_SLOPESCALEDEPTHBIAS]);

    dynamic->depth_test = depth && states[D3DRS_ZENABLE];
    dynamic->depth_write = dynamic->depth_test && states[D3DRS_ZWRITEENABLE];
    if (dynamic->depth_test)
        dynamic->depth_compare = compare_op(states[D3DRS_ZFUNC]);

    dynamic->depth_bias = depth && (bias != 0.0f || slope != 0.0f) && isfinite(bias) && isfinite(slope);
    if (dynamic->depth_bias) {
        dynamic->bias[0] = bias * steps_per_depth(draw, depth->gpu->desc.format);
        dynamic->bias[1] = slope;
    }

    dynamic->depth_bounds =
        depth && draw->adapter->has_depth_bounds && states[D3DRS_ADAPTIVETESS_X] == MAKEFOURCC('N', 'V', 'D', 'B') &&
        float_from_bits(states[D3DRS_ADAPTIVETESS_Z]) <= float_from_bits(states[D3DRS_ADAPTIVETESS_W]);
    if (dynamic->depth_bounds) {
        dynamic->bounds[0] = saturate(float_from_bits(states[D3DRS_ADAPTIVETESS_Z]));
        dynamic->bounds[1] = saturate(float_from_bits(states[D3DRS_ADAPTIVETESS_W]));
    }
}

/* Both faces have four states in a row: fail, depth fail, pass, function. */
static struct stencil_face stencil_face(const uint32_t *states)
{
    return (struct stencil_face){.fail = stencil_op(states[0]),
                                 .depth_fail = stencil_op(states[1]),
                                 .pass = stencil_op(states[2]),
                                 .compare = compare_op(states[3])};
}

static void describe_stencil(const uint32_t *states, const struct render_image *depth, struct dynamic_state *dynamic)
{
    dynamic->stencil_test = depth && (depth->desc.format->flags & FORMAT_STENCIL) && states[D3DRS_STENCILENABLE];
    if (!dynamic->stencil_test)
        return;
    dynamic->front = stencil_face(&states[D3DRS_STENCILFAIL]);
    dynamic->back = states[D3DRS_TWOSIDEDSTENCILMODE] ? stencil_face(&states[D3DRS_CCW_STENCILFAIL]) : dynamic->front;
    dynamic->stencil_compare_mask = states[D3DRS_STENCILMASK] & 0xff;
    dynamic->stencil_write_mask = states[D3DRS_STENCILWRITEMASK] & 0xff;
    dynamic->stencil_reference = states[D3DRS_STENCILREF] & 0xff;
}

/* `dynamic` starts as what is bound, and what has no effect stays so. */
static void describe(const struct draw_context *draw, struct dynamic_state *dynamic)
{
    const struct render_image *depth = draw->pass.attachments.surfaces[DEPTH_ATTACHMENT].image;
    const uint32_t *states = draw->state.shader.render_states;

    describe_viewport(draw, dynamic);
    describe_depth(draw, depth, dynamic);
    describe_stencil(states, depth, dynamic);
    dynamic->topology = topology_of(draw->state.primitive_type);
    dynamic->cull_mode = states[D3DRS_CULLMODE] == D3DCULL_CW    ? VK_CULL_MODE_FRONT_BIT
                         : states[D3DRS_CULLMODE] == D3DCULL_CCW ? VK_CULL_MODE_BACK_BIT
                                                                 : VK_CULL_MODE_NONE;
    color_to_floats(states[D3DRS_BLENDFACTOR], dynamic->blend_constants);
}

static void set_stencil_faces(struct draw_context *draw, const struct stencil_face *front,
                              const struct stencil_face *back)
{
    VkCommandBuffer commands = draw->batches->main.commands;

    draw->fn->vkCmdSetStencilOp(commands, VK_STENCIL_FACE_FRONT_AND_BACK, front->fail, front->pass, front->depth_fail,
                                front->compare);
    if (!bytes_equal(front, back, sizeof(*front)))
        draw->fn->vkCmdSetStencilOp(commands, VK_STENCIL_FACE_BACK_BIT, back->fail, back->pass, back->depth_fail,
                                    back->compare);
}

void dynamic_state_bind(struct draw_context *draw)
{
    const struct VolkDeviceTable *fn = draw->fn;
    VkCommandBuffer commands = draw->batches->main.commands;
    struct dynamic_state *bound = &draw->setup.bound.dynamic, wanted = *bound;
    bool all = !draw->setup.bound.has_dynamic;

    describe(draw, &wanted);
#define CHANGED(field) (all || !bytes_equal(&wanted.field, &bound->field, sizeof(wanted.field)))
    if (CHANGED(viewport))
        fn->vkCmdSetViewport(commands, 0, 1, &wanted.viewport);
    if (CHANGED(scissor))
        fn->vkCmdSetScissor(commands, 0, 1, &wanted.scissor);
    if (CHANGED(topology))
        fn->vkCmdSetPrimitiveTopology(commands, wanted.topology);
    if (CHANGED(cull_mode))
        fn->vkCmdSetCullMode(commands, wanted.cull_mode);
    if (CHANGED(blend_constants))
        fn->vkCmdSetBlendConstants(commands, wanted.blend_constants);
    if (CHANGED(depth_test))
        fn->vkCmdSetDepthTestEnable(commands, wanted.depth_test);
    if (CHANGED(depth_write))
        fn->vkCmdSetDepthWriteEnable(commands, wanted.depth_write);
    if (CHANGED(depth_compare))
        fn->vkCmdSetDepthCompareOp(commands, wanted.depth_compare);
    if (CHANGED(depth_bias))
        fn->vkCmdSetDepthBiasEnable(commands, wanted.depth_bias);
    if (CHANGED(bias))
        set_depth_bias(draw->device, commands, wanted.bias[0], wanted.bias[1]);
    if (draw->adapter->has_depth_bounds && CHANGED(depth_bounds))
        fn->vkCmdSetDepthBoundsTestEnable(commands, wanted.depth_bounds);
    if (draw->adapter->has_depth_bounds && CHANGED(bounds))
        fn->vkCmdSetDepthBounds(commands, wanted.bounds[0], wanted.bounds[1]);
    if (CHANGED(stencil_test))
        fn->vkCmdSetStencilTestEnable(commands, wanted.stencil_test);
    if (CHANGED(front) || CHANGED(back))
        set_stencil_faces(draw, &wanted.front, &wanted.back);
    if (CHANGED(stencil_compare_mask))
        fn->vkCmdSetStencilCompareMask(commands, VK_STENCIL_FACE_FRONT_AND_BACK, wanted.stencil_compare_mask);
    if (CHANGED(stencil_write_mask))
        fn->vkCmdSetStencilWriteMask(commands, VK_STENCIL_FACE_FRONT_AND_BACK, wanted.stencil_write_mask);
    if (CHANGED(stencil_reference))
        fn->vkCmdSetStencilReference(commands, VK_STENCIL_FACE_FRONT_AND_BACK, wanted.stencil_reference);
#undef CHANGED
    *bound = wanted;
    draw->setup.bound.has_dynamic = true;
}
