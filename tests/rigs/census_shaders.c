/* Prints the driver's statistics of the pipelines that draw. A program tells its draws apart by their number of
 * triangles, and a line is printed whenever draws of one size get another pipeline. */
#include "census.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_TRIANGLES = 256,
    MAX_EXTENSIONS = 256,
    MAX_EXECUTABLES = 8,
    MAX_STATISTICS = 64,
    MAX_REPRESENTATIONS = 8,
    MAX_CODE_BYTES = 1 << 20,
    MAX_LINKED_PIPELINES = 4096,
};

/* VkPipelineCreateFlags2CreateInfo, which Debian 12's headers lack. */
#define STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2 ((VkStructureType)1000470005)
struct pipeline_create_flags_2 {
    VkBaseInStructure header;
    uint64_t flags;
};

static VkDevice counted_device;
static _Thread_local VkPipeline bound_pipeline;
static VkPipeline last_printed[MAX_TRIANGLES];

/* Those that were put together from libraries, in a hurry. Their code is not the driver's best. */
static _Atomic(VkPipeline) linked_pipelines[MAX_LINKED_PIPELINES];
static _Atomic unsigned linked_count;

VkResult census_create_device_with_statistics(PFN_vkCreateDevice create, VkPhysicalDevice gpu,
                                              const VkDeviceCreateInfo *info, const VkAllocationCallbacks *allocator,
                                              VkDevice *device)
{
    VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR feature = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR,
        .pNext = (void *)info->pNext,
        .pipelineExecutableInfo = VK_TRUE,
    };
    const char *extensions[MAX_EXTENSIONS] = {VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME};
    VkDeviceCreateInfo extended = *info;

    if (info->enabledExtensionCount >= MAX_EXTENSIONS)
        return VK_ERROR_TOO_MANY_OBJECTS;
    for (uint32_t i = 0; i < info->enabledExtensionCount; i++)
        extensions[i + 1] = info->ppEnabledExtensionNames[i];
    extended.pNext = &feature;
    extended.enabledExtensionCount++;
    extended.ppEnabledExtensionNames = extensions;

    VkResult result = create(gpu, &extended, allocator, device);
    if (result == VK_SUCCESS)
        counted_device = *device;
    return result;
}

static VkResult create_pipeline(VkDevice device, VkPipelineCache cache, VkGraphicsPipelineCreateInfo info,
                                const VkAllocationCallbacks *allocator, VkPipeline *pipeline)
{
    const VkPipelineLibraryCreateInfoKHR *libraries =
        layer_find_in_chain(&info, VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR);
    struct pipeline_create_flags_2 *flags_2 = layer_find_in_chain(&info, STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2);
    VkPipelineCreateFlags capture = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR;

    if (getenv("CENSUS_CODE"))
        capture |= VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR;
    info.flags |= capture;
    if (flags_2)
        flags_2->flags |= capture;

    VkResult result = next.CreateGraphicsPipelines(device, cache, 1, &info, allocator, pipeline);
    bool optimised = (flags_2 ? flags_2->flags : info.flags) & VK_PIPELINE_CREATE_LINK_TIME_OPTIMIZATION_BIT_EXT;
    if (result == VK_SUCCESS && libraries && libraries->libraryCount && !optimised)
        linked_pipelines[linked_count++ % MAX_LINKED_PIPELINES] = *pipeline;
    return result;
}

static VkResult create_graphics_pipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                          const VkGraphicsPipelineCreateInfo *infos,
                                          const VkAllocationCallbacks *allocator, VkPipeline *pipelines)
{
    VkResult worst = VK_SUCCESS;

    for (uint32_t i = 0; i < count; i++) {
        VkResult result = create_pipeline(device, cache, infos[i], allocator, &pipelines[i]);

        if (result != VK_SUCCESS)
            worst = result;
    }
    return worst;
}

static bool is_linked(VkPipeline pipeline)
{
    for (unsigned i = 0; i < MAX_LINKED_PIPELINES; i++) {
        if (linked_pipelines[i] == pipeline)
            return true;
    }
    return false;
}

/* The file is FOLDER/TRIANGLES-EXECUTABLE.txt, with each form of the code that the driver keeps. */
static void save_code(const VkPipelineExecutableInfoKHR *executable, const char *folder, uint32_t triangles)
{
    VkPipelineExecutableInternalRepresentationKHR forms[MAX_REPRESENTATIONS];
    char *texts = calloc(MAX_REPRESENTATIONS, MAX_CODE_BYTES), path[4096];
    uint32_t count = MAX_REPRESENTATIONS;

    snprintf(path, sizeof(path), "%s/%u-%u.txt", folder, triangles, executable->executableIndex);
    FILE *file = texts ? fopen(path, "w") : NULL;
    if (file) {
        for (size_t i = 0; i < count; i++)
            forms[i] = (VkPipelineExecutableInternalRepresentationKHR){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INTERNAL_REPRESENTATION_KHR,
                .dataSize = MAX_CODE_BYTES - 1,
                .pData = texts + i * MAX_CODE_BYTES,
            };
        next.GetPipelineExecutableInternalRepresentationsKHR(counted_device, executable, &count, forms);
        for (uint32_t i = 0; i < count; i++)
            fprintf(file, "==== %s\n%s\n", forms[i].name, (const char *)forms[i].pData);
        fclose(file);
    }
    free(texts);
}

static void print_statistics(const VkPipelineExecutableInfoKHR *executable)
{
    VkPipelineExecutableStatisticKHR statistics[MAX_STATISTICS];
    uint32_t count = MAX_STATISTICS;

    for (uint32_t i = 0; i < count; i++)
        statistics[i] = (VkPipelineExecutableStatisticKHR){VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR};
    next.GetPipelineExecutableStatisticsKHR(counted_device, executable, &count, statistics);
    for (uint32_t i = 0; i < count; i++) {
        if (statistics[i].format == VK_PIPELINE_EXECUTABLE_STATISTIC_FORMAT_UINT64_KHR)
            fprintf(stderr, ", \"%s\": %lu", statistics[i].name, statistics[i].value.u64);
    }
}

static void print_pipeline(VkPipeline pipeline, uint32_t triangles)
{
    VkPipelineInfoKHR info = {.sType = VK_STRUCTURE_TYPE_PIPELINE_INFO_KHR, .pipeline = pipeline};
    VkPipelineExecutablePropertiesKHR executables[MAX_EXECUTABLES];
    const char *code_folder = getenv("CENSUS_CODE");
    uint32_t count = MAX_EXECUTABLES;

    for (uint32_t i = 0; i < count; i++)
        executables[i] = (VkPipelineExecutablePropertiesKHR){VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_PROPERTIES_KHR};
    next.GetPipelineExecutablePropertiesKHR(counted_device, &info, &count, executables);
    for (uint32_t i = 0; i < count; i++) {
        VkPipelineExecutableInfoKHR executable = {
            .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, .pipeline = pipeline, .executableIndex = i};

        flockfile(stderr);
        fprintf(stderr, "census: {\"triangles\": %u, \"stage\": \"%s\", \"executable\": %u, \"linked\": %s", triangles,
                executables[i].stages & VK_SHADER_STAGE_FRAGMENT_BIT ? "pixel" : "vertex", i,
                is_linked(pipeline) ? "true" : "false");
        print_statistics(&executable);
        fputs("}\n", stderr);
        funlockfile(stderr);
        if (code_folder)
            save_code(&executable, code_folder, triangles);
    }
}

static void bind_pipeline(VkCommandBuffer commands, VkPipelineBindPoint point, VkPipeline pipeline)
{
    if (point == VK_PIPELINE_BIND_POINT_GRAPHICS)
        bound_pipeline = pipeline;
    next.CmdBindPipeline(commands, point, pipeline);
}

static void draw_indexed(VkCommandBuffer commands, uint32_t index_count, uint32_t instance_count, uint32_t first_index,
                         int32_t vertex_offset, uint32_t first_instance)
{
    uint32_t triangles = index_count / 3;

    if (triangles < MAX_TRIANGLES && bound_pipeline && last_printed[triangles] != bound_pipeline) {
        last_printed[triangles] = bound_pipeline;
        print_pipeline(bound_pipeline, triangles);
    }
    next.CmdDrawIndexed(commands, index_count, instance_count, first_index, vertex_offset, first_instance);
}

const struct layer_hook census_shader_hooks[] = {
    LAYER_HOOK(CreateGraphicsPipelines, create_graphics_pipelines),
    LAYER_HOOK(CmdBindPipeline, bind_pipeline),
    LAYER_HOOK(CmdDrawIndexed, draw_indexed),
    {0},
};
