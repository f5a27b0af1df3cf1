#include "d3d9/resource/backing.h"

#include "base/thread.h"

#include <stdlib.h>

enum {
    DATA_ALIGNMENT = 32,
    VIEW_ALIGNMENT = 64 << 10, /* Windows' granularity of allocation. */

    /* A view of anything smaller would waste more addresses than it saved. */
    MIN_PAGEABLE_BYTES = 8 << 10,

    /* Backings share sections, since each costs a handle, and under Wine a file descriptor. */
    SECTION_BYTES = 16 << 20,

    /* Views stay for a while: programs lock one level after another, and some use a pointer long after they unlock.
     * Fewer stay once addresses grow scarce. */
    MAX_IDLE_BYTES = 256 << 20,
    MAX_IDLE_BYTES_WHEN_CROWDED = 64 << 20,
};

/* It is handed out from its start to its end, so a new backing holds zeros, and it dies with its last backing. */
struct backing_section {
    HANDLE handle;
    size_t size, used;
    uint32_t backings;
};

static struct {
    struct mutex mutex;
    struct backing_section *open; /* Where the next backing goes. */
    struct list idle;             /* Oldest first. */
    size_t idle_bytes;
    bool crowded; /* The address space has been nearly full. */
} pager = {MUTEX_INITIALIZER, .idle = {&pager.idle, &pager.idle}};

static size_t view_start(const struct backing *backing)
{
    return backing->offset / VIEW_ALIGNMENT * VIEW_ALIGNMENT;
}

static size_t view_size(const struct backing *backing)
{
    return backing->offset + backing->size - view_start(backing);
}

static void end_idling(struct backing *backing)
{
    if (!list_is_empty(&backing->idle))
        pager.idle_bytes -= (size_t)align_up(view_size(backing), VIEW_ALIGNMENT);
    list_remove(&backing->idle);
}

static void close_view(struct backing *backing)
{
    end_idling(backing);
    if (backing->allocation)
        UnmapViewOfFile(backing->allocation);
    backing->allocation = backing->data = NULL;
}

static void close_idle_views(size_t bytes_to_keep)
{
    while (pager.idle_bytes > bytes_to_keep)
        close_view(CONTAINER_OF(pager.idle.next, struct backing, idle));
}

/* Windows hands out the lowest addresses that are free, so a high one says that little is left. */
static bool is_in_last_quarter(const void *address)
{
    SYSTEM_INFO system;

    GetSystemInfo(&system);
    return (uintptr_t)address > (uintptr_t)system.lpMaximumApplicationAddress / 4 * 3;
}

static bool open_view(struct backing *backing)
{
    backing->allocation =
        MapViewOfFile(backing->section->handle, FILE_MAP_WRITE, 0, (DWORD)view_start(backing), view_size(backing));
    if (backing->allocation)
        backing->data = (uint8_t *)backing->allocation + backing->offset % VIEW_ALIGNMENT;
    pager.crowded |= !backing->allocation || is_in_last_quarter(backing->allocation);
    return backing->allocation != NULL;
}

static struct backing_section *section_create(size_t size)
{
    struct backing_section *section = calloc(1, sizeof(*section));

    if (!section)
        return NULL;
    section->size = size;
    section->handle = CreateFileMappingW(INVALID_HANDLE_VALUE, NULL, PAGE_READWRITE, 0, (DWORD)size, NULL);
    if (!section->handle) {
        free(section);
        return NULL;
    }
    return section;
}

/* A large backing gets a section of its own, so that its memory goes when it does. */
static struct backing_section *section_with_room(size_t size)
{
    if (size > SECTION_BYTES / 8)
        return section_create(size);
    if (!pager.open || size > pager.open->size - pager.open->used)
        pager.open = section_create(SECTION_BYTES);
    return pager.open;
}

static bool allocate_pageable(struct backing *backing, size_t size)
{
    mutex_lock(&pager.mutex);

    struct backing_section *section = section_with_room(size);

    if (section) {
        *backing = (struct backing){.section = section, .offset = section->used, .size = size};
        list_init(&backing->idle);
        section->used += size;
        section->backings++;
    }
    mutex_unlock(&pager.mutex);
    return section != NULL;
}

bool backing_allocate(struct backing *backing, size_t size, bool pageable)
{
    if (pageable && size >= MIN_PAGEABLE_BYTES)
        return allocate_pageable(backing, (size_t)align_up(size, DATA_ALIGNMENT));

    uint8_t *allocation = calloc(1, size + DATA_ALIGNMENT);

    if (!allocation)
        return false;
    *backing = (struct backing){allocation + (-(uintptr_t)allocation & (DATA_ALIGNMENT - 1)), allocation};
    return true;
}

void backing_free(struct backing *backing)
{
    struct backing_section *section = backing->section;

    if (!section) {
        free(backing->allocation);
        return;
    }
    mutex_lock(&pager.mutex);
    close_view(backing);
    if (--section->backings == 0) {
        if (pager.open == section)
            pager.open = NULL;
        CloseHandle(section->handle);
        free(section);
    }
    mutex_unlock(&pager.mutex);
}

bool backing_map(struct backing *backing)
{
    if (!backing->section)
        return true;
    mutex_lock(&pager.mutex);
    end_idling(backing);
    if (!backing->data && !open_view(backing)) {
        close_idle_views(0);
        open_view(backing);
    }

    const bool mapped = backing->data != NULL;

    backing->maps += mapped;
    mutex_unlock(&pager.mutex);
    return mapped;
}

void backing_unmap(struct backing *backing)
{
    if (!backing->section)
        return;
    mutex_lock(&pager.mutex);
    if (--backing->maps == 0) {
        close_idle_views(pager.crowded ? MAX_IDLE_BYTES_WHEN_CROWDED : MAX_IDLE_BYTES);
        list_append(&pager.idle, &backing->idle);
        pager.idle_bytes += (size_t)align_up(view_size(backing), VIEW_ALIGNMENT);
    }
    mutex_unlock(&pager.mutex);
}
