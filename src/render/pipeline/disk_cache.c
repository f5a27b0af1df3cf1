#include "render/pipeline/disk_cache.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/hash_map.h"
#include "base/log.h"
#include "base/settings/settings.h"
#include "render/pipeline/cache_file.h"

#include <inttypes.h>
#include <stdlib.h>

#define SAVE_INTERVAL_NS (10 * NS_PER_SECOND)

enum {
    MAX_PATH_BYTES = 2 * SETTINGS_MAX_TEXT,
};

static bool find_folder(char folder[SETTINGS_MAX_TEXT])
{
    const char *setting = settings_get()->cache_dir;
    char *local = *setting ? NULL : environment_get("LOCALAPPDATA");

    snprintf(folder, SETTINGS_MAX_TEXT, local ? "%s/flip9" : "%s", local ? local : setting);
    free(local);
    return *folder && strcmp(folder, "none") != 0;
}

static char *find_path(const struct vk_adapter *adapter)
{
    char folder[SETTINGS_MAX_TEXT];
    char *program = find_folder(folder) ? program_path() : NULL;
    char *path = program ? malloc(MAX_PATH_BYTES) : NULL;

    if (path) {
        const char *name = program + strlen(program);
        /* The program's bitness goes with its path. A new driver starts the same file afresh. */
        uint64_t identity =
            hash_bytes(program, strlen(program)) ^ hash_bytes(adapter->properties11.deviceUUID, VK_UUID_SIZE);

        while (name > program && name[-1] != '\\' && name[-1] != '/')
            name--;
        folder_create(folder);
        snprintf(path, MAX_PATH_BYTES, "%s/%.200s-%016" PRIx64 ".pipelines", folder, name, identity);
    }
    free(program);
    return path;
}

/* NULL unless the file is whole. */
static uint8_t *read_file(const char *path, size_t *size)
{
    FILE *file = file_open(path, "rb");
    long length = file && !fseek(file, 0, SEEK_END) ? ftell(file) : -1;
    uint8_t *bytes =
        length >= 0 && length <= CACHE_FILE_MAX_BYTES && !fseek(file, 0, SEEK_SET) ? malloc((size_t)length + 1) : NULL;
    const char *fault = "it cannot be read, or is too large";

    if (!file)
        return NULL;
    if (bytes) {
        *size = fread(bytes, 1, (size_t)length, file);
        fault = cache_file_check(bytes, *size);
    }
    fclose(file);
    if (!fault)
        return bytes;
    log_warn("starting the pipeline cache %s afresh: %s", path, fault);
    free(bytes);
    return NULL;
}

void disk_cache_open(struct disk_cache *cache, struct vk_device *device)
{
    VkPipelineCacheCreateInfo info = {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO};
    uint8_t *file;
    size_t size;

    cache->device = device;
    cache->path = device->has_pipeline_library ? NULL : find_path(device->adapter);
    if (!cache->path)
        return;
    file = read_file(cache->path, &size);
    if (file) {
        info.pInitialData = file + CACHE_FILE_HEADER_BYTES;
        info.initialDataSize = size - CACHE_FILE_HEADER_BYTES;
    }
    if (VK_CREATE(device, vkCreatePipelineCache, &info, &cache->handle))
        log_info("pipeline cache: %s, %zu bytes read", cache->path, info.initialDataSize);
    cache->saved_ns = clock_now_ns();
    free(file);
}

static void save(struct job *job)
{
    struct disk_cache *cache = CONTAINER_OF(job, struct disk_cache, job);
    const struct vk_device *device = cache->device;
    uint8_t *bytes;
    size_t size;

    atomic_store(&cache->changed, false);
    if (device->fn.vkGetPipelineCacheData(device->handle, cache->handle, &size, NULL) != VK_SUCCESS)
        return;
    if (size > CACHE_FILE_MAX_BYTES - CACHE_FILE_HEADER_BYTES) {
        /* Much of it is from earlier versions of the program by then. */
        log_info("the pipeline cache %s is full, and starts afresh at the next run", cache->path);
        file_remove(cache->path);
        return;
    }
    bytes = malloc(CACHE_FILE_HEADER_BYTES + size);
    /* VK_INCOMPLETE, if it has grown meanwhile, still gives valid data. */
    if (bytes &&
        device->fn.vkGetPipelineCacheData(device->handle, cache->handle, &size, bytes + CACHE_FILE_HEADER_BYTES) >= 0) {
        cache_file_write_header(bytes, (uint32_t)size);
        if (!file_write_whole(cache->path, bytes, CACHE_FILE_HEADER_BYTES + size))
            log_warn("cannot write the pipeline cache %s", cache->path);
    }
    free(bytes);
}

void disk_cache_note_change(struct disk_cache *cache, struct compiler *compiler)
{
    if (!cache->handle)
        return;
    atomic_store(&cache->changed, true);
    if (job_is_idle(&cache->job) && clock_now_ns() - cache->saved_ns >= SAVE_INTERVAL_NS) {
        cache->saved_ns = clock_now_ns();
        compiler_queue(compiler, &cache->job, save, NULL);
    }
}

void disk_cache_close(struct disk_cache *cache)
{
    if (atomic_load(&cache->changed))
        save(&cache->job);
    VK_DESTROY(cache->device, vkDestroyPipelineCache, cache->handle);
    free(cache->path);
}
