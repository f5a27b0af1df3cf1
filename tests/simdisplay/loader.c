/* The DLL's face: Vulkan's look-up functions, the configuration and the counts. */
#include "sim.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    EXIT_BROKEN = 97,
    EXIT_VIOLATIONS = 98,
    MAX_PRINTED_VIOLATIONS = 20,
};

struct sim sim;
struct sim_functions sim_real, sim_next;

static PFN_vkGetInstanceProcAddr driver_look_up;
static atomic_uint violations;
static atomic_bool configured;

static _Noreturn void die(const char *reason, const char *detail)
{
    fprintf(stderr, "simdisplay: %s%s\n", reason, detail);
    _Exit(EXIT_BROKEN);
}

bool sim_require(bool valid, const char *format, ...)
{
    char text[256];
    va_list arguments;

    if (valid || violations++ >= MAX_PRINTED_VIOLATIONS)
        return valid;
    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    fprintf(stderr, "simdisplay: violation: %s\n", text);
    fflush(stderr);
    return false;
}

void *sim_allocate(size_t size)
{
    void *memory = calloc(1, MAX(size, 1));

    if (!memory)
        die("out of memory", "");
    return memory;
}

void *sim_find_struct(const void *chain, VkStructureType type)
{
    const VkBaseInStructure *link = chain;

    while (link && link->sType != type)
        link = link->pNext;
    return (void *)link;
}

VkResult sim_enumerate(const void *items, uint32_t count, size_t item_size, uint32_t *room, void *out)
{
    *room = out ? MIN(*room, count) : count;
    if (out)
        memcpy(out, items, *room * item_size);
    return *room < count ? VK_INCOMPLETE : VK_SUCCESS;
}

static PFN_vkVoidFunction *slot_of(struct sim_functions *functions, const struct sim_entry *entry)
{
    return (PFN_vkVoidFunction *)((char *)functions + entry->offset);
}

void sim_fill_in_functions(struct sim_functions *functions)
{
    for (const struct sim_entry *entry = sim_entries; entry->name; entry++) {
        if (!*slot_of(functions, entry))
            *slot_of(functions, entry) = *slot_of(&sim_real, entry);
    }
}

/* Wine's functions are the same for every instance and device, so one table serves. */
static void load_functions(VkInstance instance)
{
    for (const struct sim_entry *entry = sim_entries; entry->name; entry++) {
        if (!*slot_of(&sim_real, entry))
            *slot_of(&sim_real, entry) = driver_look_up(instance, entry->name);
    }
    sim_fill_in_functions(&sim_next);
}

static VkResult VKAPI_CALL create_instance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
                                           VkInstance *instance)
{
    VkResult result = sim_real.vkCreateInstance(info, allocator, instance);

    if (result == VK_SUCCESS)
        load_functions(*instance);
    return result;
}

static PFN_vkVoidFunction entry_for(const char *name, PFN_vkVoidFunction drivers)
{
    PFN_vkVoidFunction simulated = timing_function(name);

    if (simulated || !drivers)
        return simulated;
    for (const struct sim_entry *entry = sim_entries; entry->name; entry++) {
        if (!strcmp(entry->name, name) && *slot_of(&sim_next, entry))
            return entry->function;
    }
    return drivers;
}

static PFN_vkVoidFunction VKAPI_CALL get_device_proc_addr(VkDevice device, const char *name)
{
    return entry_for(name, sim_real.vkGetDeviceProcAddr(device, name));
}

static PFN_vkVoidFunction VKAPI_CALL get_instance_proc_addr(VkInstance instance, const char *name)
{
    return entry_for(name, driver_look_up(instance, name));
}

static void configure(const struct simdisplay_config *config, const char *record_path)
{
    if (!driver_look_up) {
        HMODULE driver = LoadLibraryA("winevulkan.dll");

        driver_look_up = (PFN_vkGetInstanceProcAddr)(void *)GetProcAddress(driver, "vkGetInstanceProcAddr");
        if (!driver_look_up)
            die("it runs only on Wine's winevulkan.dll", "");
    }

    sim_lock();
    sim.config = *config;
    sim_next = sim_real;
    sim_next.vkCreateInstance = create_instance;
    sim_next.vkGetInstanceProcAddr = get_instance_proc_addr;
    sim_next.vkGetDeviceProcAddr = get_device_proc_addr;
    device_install(&sim_next);
    gpu_install(&sim_next);
    if (config->display) {
        surface_install(&sim_next);
        swapchain_install(&sim_next);
    }
    if (config->discrete)
        discrete_install(&sim_next);
    if (config->vertex_ns)
        gpu_time_install(&sim_next);
    if (config->queues != SIMDISPLAY_ONE_QUEUE)
        queues_install(&sim_next);
    gpu_time_reset();
    scheduler_reset();
    faults_reset();
    gpu_reset();
    display_reset(record_path);
    sim_unlock();

    if (config->virtual_time) {
        win32_hook(GetModuleHandleA(NULL));
        win32_hook(GetModuleHandleA("d3d9.dll"));
    }
    if (config->compositor_hz > 0)
        compositor_clock_hook(GetModuleHandleA("d3d9.dll"));
    load_functions(NULL);
    configured = true;
}

void simdisplay_configure(const struct simdisplay_config *config)
{
    configure(config, NULL);
}

const char *simdisplay_source_name(enum simdisplay_source source)
{
    static const char *const names[] = {"none", "present_wait", "present_wait2", "display_timing", "present_timing"};

    return names[source];
}

static enum simdisplay_source parse_source(const char *name)
{
    for (enum simdisplay_source source = 0; source < SIMDISPLAY_SOURCE_COUNT; source++) {
        if (!strcmp(name, simdisplay_source_name(source)))
            return source;
    }
    die("SIMDISPLAY names an unknown source: ", name);
}

static void configure_from_environment(void)
{
    struct simdisplay_config config = {0};
    const char *record_path = NULL;
    char text[1024] = "", *rest = NULL;

    GetEnvironmentVariableA("SIMDISPLAY", text, sizeof(text));
    for (char *word = strtok_r(text, ",", &rest); word; word = strtok_r(NULL, ",", &rest)) {
        if (!strcmp(word, "display"))
            config.display = true;
        else if (!strcmp(word, "virtual"))
            config.virtual_time = true;
        else if (!strcmp(word, "discard"))
            config.discard = true;
        else if (!strcmp(word, "discrete"))
            config.discrete = true;
        else if (!strcmp(word, "compute"))
            config.queues = SIMDISPLAY_GRAPHICS_AND_COMPUTE;
        else if (!strncmp(word, "hz=", strlen("hz=")))
            config.hz = strtod(word + strlen("hz="), NULL);
        else if (!strncmp(word, "source=", strlen("source=")))
            config.source = parse_source(word + strlen("source="));
        else if (!strncmp(word, "record=", strlen("record=")))
            record_path = word + strlen("record=");
        else
            die("SIMDISPLAY holds an unknown word: ", word);
    }
    configure(&config, record_path);
}

SIMDISPLAY_API PFN_vkVoidFunction VKAPI_CALL vkGetInstanceProcAddr(VkInstance instance, const char *name);

PFN_vkVoidFunction VKAPI_CALL vkGetInstanceProcAddr(VkInstance instance, const char *name)
{
    HMODULE module;

    if (!configured) {
        /* The counts, and the patched imports, must outlive the program's FreeLibrary. */
        GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, (char *)&sim,
                           &module);
        configure_from_environment();
    }
    return get_instance_proc_addr(instance, name);
}

static HMODULE WINAPI load_library(const char *name)
{
    return LoadLibraryA(_stricmp(name, "winevulkan.dll") ? name : "vulkan-1.dll");
}

void simdisplay_adopt(HMODULE d3d9)
{
    simdisplay_patch_import(d3d9, "LoadLibraryA", load_library);
}

void simdisplay_counts(struct simdisplay_counts *counts)
{
    *counts = (struct simdisplay_counts){
        .commands = sim.commands,
        .draws = sim.draws,
        .copies = sim.copies,
        .submits = sim.submits,
        .presents = sim.presents,
        .second_queue_presents = sim.second_queue_presents,
        .swapchains = sim.swapchains,
        .live_objects = sim.live_objects,
        .blocked_calls = sim.blocked_calls,
        .video_memory = sim.video_memory,
    };
}

uint32_t simdisplay_take_violations(void)
{
    return atomic_exchange(&violations, 0);
}

BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *reserved);

BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *reserved)
{
    if (reason == DLL_THREAD_DETACH && actor_is_current()) {
        sim_lock();
        actor_end_current();
        sim_unlock();
    }
    if (reason == DLL_PROCESS_DETACH && violations)
        TerminateProcess(GetCurrentProcess(), EXIT_VIOLATIONS);
    return TRUE;
}
