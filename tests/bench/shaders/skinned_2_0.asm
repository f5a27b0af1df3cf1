// A character with four bones to a vertex, a normal map, a specular highlight and one shadow sample.
vs_2_0
def c255, 3, 1, 0, 0
dcl_position v0
dcl_normal v1
dcl_tangent v2
dcl_texcoord v3
dcl_blendweight v5
dcl_blendindices v6
mul r0, v6, c255.x
mova a0, r0
mul r0, v5.y, c32[a0.y]
mul r1, v5.y, c33[a0.y]
mul r2, v5.y, c34[a0.y]
mad r0, c32[a0.x], v5.x, r0
mad r1, c33[a0.x], v5.x, r1
mad r2, c34[a0.x], v5.x, r2
mad r0, c32[a0.z], v5.z, r0
mad r1, c33[a0.z], v5.z, r1
mad r2, c34[a0.z], v5.z, r2
mad r0, c32[a0.w], v5.w, r0
mad r1, c33[a0.w], v5.w, r1
mad r2, c34[a0.w], v5.w, r2
dp4 r3.x, v0, r0
dp4 r3.y, v0, r1
dp4 r3.z, v0, r2
mov r3.w, c255.y
dp3 r4.x, v1, r0
dp3 r4.y, v1, r1
dp3 r4.z, v1, r2
nrm r6.xyz, r4
dp3 r5.x, v2, r0
dp3 r5.y, v2, r1
dp3 r5.z, v2, r2
nrm r7.xyz, r5
mul r8.xyz, r6.zxyw, r7.yzxw
mad r8.xyz, r6.yzxw, r7.zxyw, -r8
mul r8.xyz, r8, v2.w
dp4 oPos.x, r3, c0
dp4 oPos.y, r3, c1
dp4 r9.z, r3, c2
dp4 oPos.w, r3, c3
mov oPos.z, r9.z
mad oFog, -r9.z, c11.x, c11.y
dp4 oT3.x, r3, c4
dp4 oT3.y, r3, c5
dp4 oT3.z, r3, c6
dp4 oT3.w, r3, c7
dp3 oT1.x, r7, c8
dp3 oT1.y, r8, c8
dp3 oT1.z, r6, c8
add r3.xyz, -r3, c10
dp3 oT2.x, r7, r3
dp3 oT2.y, r8, r3
dp3 oT2.z, r6, r3
mad r6.w, r6.y, c12.w, c12.w
mul r0.xyz, r6.w, c12
add oD0.xyz, r0, c13
mov oT0.xy, v3
// pixel shader
ps_2_0
def c31, 2, -1, 1, 0
dcl t0.xy
dcl t1.xyz
dcl t2.xyz
dcl t3
dcl v0.xyz
dcl_2d s0
dcl_2d s1
dcl_2d s2
dcl_2d s7
texld r0, t0, s1
texld r1, t0, s0
texld r2, t0, s2
texldp r3, t3, s7
mad r0.xyz, r0, c31.x, c31.y
nrm r4.xyz, r0
nrm r5.xyz, t1
dp3 r0.w, t2, t2
rsq r0.w, r0.w
mad r6.xyz, t2, r0.w, r5
mul r0.xyz, r0.w, t2
nrm r7.xyz, r6
dp3_sat r4.w, r4, r7
mad r5.w, r2.w, c2.x, c2.y
pow r7.w, r4.w, r5.w
dp3_sat r4.w, r4, r5
mul r4.w, r4.w, r3.x
mul r7.w, r7.w, r4.w
mul r2.xyz, r2, c1
mul r2.xyz, r2, r7.w
dp3_sat r0.w, r4, r0
add r0.w, -r0.w, c31.z
mul r2.w, r0.w, r0.w
mul r0.w, r2.w, r0.w
mov r5.xyz, v0
mad r5.xyz, c0, r4.w, r5
mad r1.xyz, r1, r5, r2
mad r1.xyz, c3, r0.w, r1
mul r1.w, r1.w, c0.w
mov oC0, r1
