d3d9_sources += files('device_extension.c', 'vulkan_device.c')
