/* Preloaded before drm-shim, this gives a mapping of a GPU's memory the address that was asked for. The shim ignores
 * it, and Wine needs it to put Vulkan's memory where a 32-bit program can reach (VK_EXT_map_memory_placed). */
#include <dlfcn.h>
#include <stddef.h>
#include <sys/mman.h>
#include <sys/stat.h>

typedef void *map_function(void *address, size_t size, int protection, int flags, int file, off_t offset);

static void *map(void *address, size_t size, int protection, int flags, int file, off_t offset)
{
    static map_function *_Atomic in_shim;
    struct stat status;

    if (!in_shim)
        in_shim = (map_function *)dlsym(RTLD_NEXT, "mmap");
    if (!(flags & MAP_FIXED) || (flags & MAP_ANONYMOUS) || fstat(file, &status) != 0 || !S_ISCHR(status.st_mode))
        return in_shim(address, size, protection, flags, file, offset);

    void *anywhere = in_shim(NULL, size, protection, flags & ~MAP_FIXED, file, offset);
    return anywhere == MAP_FAILED ? anywhere : mremap(anywhere, size, size, MREMAP_MAYMOVE | MREMAP_FIXED, address);
}

__attribute__((visibility("default"), alias("map"))) map_function mmap, mmap64;
