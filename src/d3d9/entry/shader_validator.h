/* IDirect3DShaderValidator9, an undocumented interface through which D3DX's assembler shows each instruction to the
 * runtime. It checks the order of the calls, the version, and the input registers of ps_3_0, on whose errors programs
 * are known to depend. Create*Shader checks the rest. */
#pragma once

/* With one reference; NULL when out of memory. */
void *shader_validator_create(void);
