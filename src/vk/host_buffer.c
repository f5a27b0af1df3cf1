/* Pages of the caller's, imported through VK_EXT_external_memory_host, that the GPU copies an image to and from. */
#include "render/frontend/frontend.h"

#define HANDLE_TYPE VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT

struct render_pages {
    VkBuffer buffer;
    VkDeviceMemory memory;
    void *address;
    void (*release)(void *address);
    struct render_object object;
};

struct pages_copy {
    struct render_pages *pages;
    struct render_image *image;
};

static void free_pages(struct render *render, struct render_pages *pages)
{
    render->fn->vkDestroyBuffer(render->handle, pages->buffer, NULL);
    render->fn->vkFreeMemory(render->handle, pages->memory, NULL);
    free(pages);
}

/* Nothing flushes or invalidates, so the type must be coherent. */
static uint32_t coherent_types(const VkPhysicalDeviceMemoryProperties *memory)
{
    uint32_t types = 0;

    for (uint32_t i = 0; i < memory->memoryTypeCount; i++)
        types |= (uint32_t)((memory->memoryTypes[i].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT) != 0) << i;
    return types;
}

static bool import(struct render *render, struct render_pages *pages, size_t size)
{
    VkExternalMemoryBufferCreateInfo external = {VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, NULL,
                                                 HANDLE_TYPE};
    VkBufferCreateInfo buffer = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &external, 0, size,
                                 VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkImportMemoryHostPointerInfoEXT pointer = {VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, NULL,
                                                HANDLE_TYPE, pages->address};
    VkMemoryAllocateInfo allocation = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &pointer, size};
    VkMemoryHostPointerPropertiesEXT offered = {VK_STRUCTURE_TYPE_MEMORY_HOST_POINTER_PROPERTIES_EXT};
    VkMemoryRequirements needs;
    VkDeviceMemory memory;
    uint32_t types;

    if (render->fn->vkGetMemoryHostPointerPropertiesEXT(render->handle, HANDLE_TYPE, pages->address, &offered) !=
            VK_SUCCESS ||
        !RENDER_CREATE(render, vkCreateBuffer, &buffer, &pages->buffer))
        return false;
    render->fn->vkGetBufferMemoryRequirements(render->handle, pages->buffer, &needs);
    types = needs.memoryTypeBits & offered.memoryTypeBits & coherent_types(&render->device->adapter->memory);
    if (!types || needs.size > size)
        return false;
    allocation.memoryTypeIndex = (uint32_t)__builtin_ctz(types);
    /* Some drivers take only pages that no file backs. That is no error. */
    if (render->fn->vkAllocateMemory(render->handle, &allocation, NULL, &memory) != VK_SUCCESS)
        return false;
    pages->memory = memory;
    return render->fn->vkBindBufferMemory(render->handle, pages->buffer, memory, 0) == VK_SUCCESS;
}

struct render_pages *render_pages_import(struct render *render, const struct render_image *image, void *address,
                                         size_t size, void (*release)(void *address))
{
    const struct render_image_desc *desc = &image->desc;
    const struct format_storage *storage = image->support.storage;
    VkDeviceSize alignment = render->device->host_import_alignment;
    struct render_pages *pages;

    if (!alignment || ((uintptr_t)address | size) % alignment || !storage || storage->to_vulkan ||
        storage->block_size != 1 || desc->type != TEXTURE_2D || desc->levels != 1 || desc->samples != 1 ||
        (desc->use & IMAGE_PLANES) || (desc->format->flags & FORMAT_DEPTH))
        return NULL;
    pages = calloc(1, sizeof(*pages));
    if (!pages)
        return NULL;
    pages->address = address;
    pages->release = release;
    if (import(render, pages, size))
        return pages;
    free_pages(render, pages);
    return NULL;
}

static void release_pages(struct render *render, struct garbage *garbage)
{
    struct render_pages *pages = CONTAINER_OF(garbage, struct render_pages, object.garbage), kept = *pages;

    free_pages(render, pages);
    kept.release(kept.address);
}

static void retire_pages(struct render *render, struct render_object *object)
{
    batch_defer(render, &object->garbage, release_pages);
}

void render_pages_destroy(struct render *render, struct render_pages *pages)
{
    render_object_destroy(render, &pages->object, retire_pages);
}

static void run_copy(struct render *render, const struct command *command)
{
    const struct pages_copy *copy = command_payload(command);
    struct backing *backing = copy->image->backing;
    struct batch *batch = render->batches.current;
    enum image_access access = command->index ? ACCESS_COPY_FROM : ACCESS_COPY_TO;
    VkBufferImageCopy region = {.bufferRowLength = command->value / backing->storage->block_bytes,
                                .imageSubresource = {backing->aspects, 0, 0, 1},
                                .imageExtent = backing_extent(backing, 0)};

    if (!render->batches.recording)
        return;
    pass_interrupt(render, backing);
    if (access == ACCESS_COPY_TO)
        backing_note_overwrite(backing, 0, 0);
    backing_prepare(render, &batch->main, backing, access);
    if (access == ACCESS_COPY_TO) {
        render->fn->vkCmdCopyBufferToImage(recorder_commands(render, &batch->main), copy->pages->buffer,
                                           backing->handle, access_layout(access), 1, &region);
        return;
    }
    render->fn->vkCmdCopyImageToBuffer(recorder_begin_buffer_write(render, &batch->main, true), backing->handle,
                                       access_layout(access), copy->pages->buffer, 1, &region);
    batch->read_by_host = true;
}

void render_pages_load(struct render *render, struct render_pages *pages, struct render_image *image, uint32_t pitch)
{
    STREAM_APPEND(&render->stream, run_copy, false, pitch, (struct pages_copy){pages, image});
}

void render_pages_store(struct render *render, struct render_pages *pages, struct render_image *image, uint32_t pitch)
{
    STREAM_APPEND(&render->stream, run_copy, true, pitch, (struct pages_copy){pages, image});
    render_finish(render);
}
