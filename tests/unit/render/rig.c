#include "rig.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    MAX_TRACKED = 4096,
};

struct driver driver;
struct render *render;

static struct render_adapters adapters;
static struct render_layout *layout;
static struct VolkDeviceTable real;

/* ---- The sanitizers. The driver is not built for them: they see its calls to the C library and not its futexes. ----
 */

/* NOLINTBEGIN(bugprone-reserved-identifier): the sanitizers look for these names. */
const char *__tsan_default_suppressions(void);
const char *__lsan_default_suppressions(void);

const char *__tsan_default_suppressions(void)
{
    return "called_from_lib:libvulkan_lvp.so\ncalled_from_lib:libLLVM\ncalled_from_lib:libstdc++\n"
           "called_from_lib:libgcc_s.so\n";
}

const char *__lsan_default_suppressions(void)
{
    return "leak:libvulkan_lvp.so\nleak:libLLVM\n";
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* ---- The driver ---- */

static struct mutex lock;
static VkShaderModule modules_in_use[MAX_TRACKED];
static struct allocation {
    VkDeviceMemory handle;
    VkDeviceSize size;
} allocations[MAX_TRACKED];

void rig_sleep_us(int time_us)
{
    usleep((useconds_t)time_us);
}

static void replace_module(VkShaderModule old, VkShaderModule replacement)
{
    size_t i = 0;

    mutex_lock(&lock);
    while (modules_in_use[i] != old)
        i++;
    modules_in_use[i] = replacement;
    mutex_unlock(&lock);
}

static void slow_down_background(void)
{
    char name[32] = "";

    pthread_getname_np(pthread_self(), name, sizeof(name));
    if (strcmp(name, "flip9 compiler") != 0)
        return;
    rig_sleep_us(driver.background_delay_us);
    driver.held_compiles++;
    while (driver.holds_background)
        rig_sleep_us(1000);
    driver.held_compiles--;
}

static VkResult create_pipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                 const VkGraphicsPipelineCreateInfo *info, const VkAllocationCallbacks *allocator,
                                 VkPipeline *pipeline)
{
    VkResult result = VK_ERROR_UNKNOWN;

    driver.compiles++;
    for (uint32_t i = 0; i < info->stageCount; i++)
        replace_module(VK_NULL_HANDLE, info->pStages[i].module);
    slow_down_background();
    if (!driver.refuses_pipelines && !driver.modules_destroyed_in_use)
        result = real.vkCreateGraphicsPipelines(device, cache, count, info, allocator, pipeline);
    for (uint32_t i = 0; i < info->stageCount; i++)
        replace_module(info->pStages[i].module, VK_NULL_HANDLE);
    return result;
}

static VkResult create_module(VkDevice device, const VkShaderModuleCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkShaderModule *module)
{
    driver.modules++;
    return real.vkCreateShaderModule(device, info, allocator, module);
}

static void destroy_module(VkDevice device, VkShaderModule module, const VkAllocationCallbacks *allocator)
{
    if (!module)
        return;
    mutex_lock(&lock);
    for (size_t i = 0; i < MAX_TRACKED; i++)
        driver.modules_destroyed_in_use += modules_in_use[i] == module;
    mutex_unlock(&lock);
    real.vkDestroyShaderModule(device, module, allocator);
    driver.modules--;
}

static void replace_allocation(VkDeviceMemory old, struct allocation replacement)
{
    mutex_lock(&lock);
    for (size_t i = 0; i < MAX_TRACKED; i++) {
        if (allocations[i].handle == old) {
            driver.memory += replacement.size - allocations[i].size;
            allocations[i] = replacement;
            break;
        }
    }
    mutex_unlock(&lock);
}

static VkResult allocate_memory(VkDevice device, const VkMemoryAllocateInfo *info,
                                const VkAllocationCallbacks *allocator, VkDeviceMemory *memory)
{
    VkResult result = VK_ERROR_OUT_OF_DEVICE_MEMORY;

    if (!driver.memory_limit || driver.memory + info->allocationSize <= driver.memory_limit)
        result = real.vkAllocateMemory(device, info, allocator, memory);
    if (result == VK_SUCCESS)
        replace_allocation(VK_NULL_HANDLE, (struct allocation){*memory, info->allocationSize});
    return result;
}

static void free_memory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks *allocator)
{
    if (memory)
        replace_allocation(memory, (struct allocation){0});
    real.vkFreeMemory(device, memory, allocator);
}

/* ---- The renderer ---- */

static void set_defaults(void)
{
    static const struct vertex_layout elements = {
        2,
        {{0, 0, D3DDECLTYPE_FLOAT4, 0, D3DDECLUSAGE_POSITION}, {0, 16, D3DDECLTYPE_FLOAT2, 0, D3DDECLUSAGE_TEXCOORD}}};
    static const D3DMATRIX identity = {.m = {{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}};

    layout = render_layout_create(render, &elements);
    assert_non_null(layout);
    render_set_layout(render, layout);
    render_set_viewport(render, &(D3DVIEWPORT9){0, 0, IMAGE_SIZE, IMAGE_SIZE, 0, 1});
    render_set_render_state(render, D3DRS_COLORWRITEENABLE, 0xf);
    render_set_render_state(render, D3DRS_ALPHAFUNC, D3DCMP_ALWAYS);
    render_set_transform(render, TRANSFORM_WORLD, &identity);
    render_set_transform(render, TRANSFORM_VIEW, &identity);
    render_set_transform(render, TRANSFORM_PROJECTION, &identity);

    /* Without a pixel shader, a draw shows its texture. */
    render_set_stage_state(render, 0, D3DTSS_COLOROP, D3DTOP_SELECTARG1);
    render_set_stage_state(render, 0, D3DTSS_COLORARG1, D3DTA_TEXTURE);
    render_set_stage_state(render, 0, D3DTSS_ALPHAOP, D3DTOP_SELECTARG1);
    render_set_stage_state(render, 0, D3DTSS_ALPHAARG1, D3DTA_TEXTURE);
    render_set_stage_state(render, 1, D3DTSS_COLOROP, D3DTOP_DISABLE);
}

int rig_open(void **state)
{
    struct VolkDeviceTable *fn;

    driver = (struct driver){0};
    /* The instance stays to the end: the sanitizers cannot follow a driver that is unloaded. */
    if (!adapters.instance)
        assert_true(render_adapters_open(&adapters));
    render = render_create(&adapters.items[0]);
    assert_non_null(render);

    fn = &render_vk_device(render)->fn;
    real = *fn;
    fn->vkCreateGraphicsPipelines = create_pipelines;
    fn->vkCreateShaderModule = create_module;
    fn->vkDestroyShaderModule = destroy_module;
    fn->vkAllocateMemory = allocate_memory;
    fn->vkFreeMemory = free_memory;
    set_defaults();
    return 0;
}

int rig_close(void **state)
{
    driver.holds_background = false;
    assert_false(render_is_lost(render));
    render_set_layout(render, NULL);
    render_layout_destroy(render, layout);
    render_destroy(render);
    assert_int_equal(driver.modules_destroyed_in_use, 0);
    assert_int_equal(driver.modules, 0);
    assert_int_equal(driver.memory, 0);
    return 0;
}

struct render_image *rig_image(uint32_t size, uint32_t use, enum render_placement placement)
{
    const struct render_image_desc desc = {format_find(D3DFMT_A8R8G8B8), TEXTURE_2D, size, size, 1, 1, 1, use};

    return render_image_create(render, &desc, placement);
}

static struct render_shader *create_shader(enum shader_stage stage, const uint32_t *tokens, size_t size)
{
    struct shader *shader = shader_create(stage, tokens, size, false, &(struct shader_error){0});
    struct render_shader *created = shader ? render_shader_create(render, shader) : NULL;

    /* Not cmocka's assertion, which is for the test's own thread. */
    if (!created)
        abort();
    return created;
}

struct render_shader *rig_vertex_shader(uint32_t seed)
{
    /* clang-format off */
    const uint32_t tokens[] = {
        0xfffe0200,                                                                            /* vs_2_0 */
        0x05000051, 0xa00f0000, 0, 0, bits_from_float((float)(seed % 1024) / 1024), 0,         /* def c0 */
        0x0200001f, 0x80000000, 0x900f0000,                                                    /* dcl_position v0 */
        0x0200001f, 0x80000005, 0x900f0001,                                                    /* dcl_texcoord v1 */
        0x03000002, 0xc00f0000, 0x90e40000, 0xa0e40000,                                        /* add oPos, v0, c0 */
        0x02000001, 0xe00f0000, 0x90e40001,                                                    /* mov oT0, v1 */
        0x0000ffff,
    };
    /* clang-format on */

    return create_shader(SHADER_VERTEX, tokens, sizeof(tokens));
}

static uint32_t channel_bits(D3DCOLOR color, int shift)
{
    return bits_from_float((float)(color >> shift & 0xff) / 255);
}

struct render_shader *rig_color_shader(D3DCOLOR color)
{
    /* ps_2_0; def c0, the colour; mov oC0, c0 */
    const uint32_t tokens[] = {0xffff0200,
                               0x05000051,
                               0xa00f0000,
                               channel_bits(color, 16),
                               channel_bits(color, 8),
                               channel_bits(color, 0),
                               channel_bits(color, 24),
                               0x02000001,
                               0x800f0800,
                               0xa0e40000,
                               0x0000ffff};

    return create_shader(SHADER_PIXEL, tokens, sizeof(tokens));
}

RECT quadrant_rect(uint32_t quadrant)
{
    const LONG half = IMAGE_SIZE / 2, x = (LONG)(quadrant & 1) * half, y = (LONG)(quadrant >> 1) * half;

    return (RECT){x, y, x + half, y + half};
}

void quadrant_vertices(uint32_t quadrant, uint32_t source, struct rig_vertex vertices[4])
{
    for (uint32_t corner = 0; corner < 4; corner++)
        vertices[corner] = (struct rig_vertex){
            .x = (float)((quadrant & 1) + (corner & 1)) - 1,
            .y = 1 - (float)((quadrant >> 1) + (corner >> 1)),
            .w = 1,
            .u = source & 1 ? 0.75f : 0.25f,
            .v = source & 2 ? 0.75f : 0.25f,
        };
}

void rig_draw(uint32_t quadrant, uint32_t source)
{
    struct rig_vertex vertices[4];

    quadrant_vertices(quadrant, source, vertices);
    assert_true(
        render_draw_user(render, &(struct render_user_draw){D3DPT_TRIANGLESTRIP, vertices, sizeof(vertices[0]), 0, 4}));
}

D3DCOLOR rig_read(struct render_image *image, uint32_t quadrant)
{
    const RECT rect = quadrant_rect(quadrant);
    const UINT x = (UINT)rect.left + IMAGE_SIZE / 4, y = (UINT)rect.top + IMAGE_SIZE / 4;
    D3DCOLOR color = 0;

    assert_true(render_image_read(render, (struct render_surface){image}, &(D3DBOX){x, y, x + 1, y + 1, 0, 1},
                                  &(struct render_pixels){&color, sizeof(color)}));
    return color;
}
