// A wall with a normal map, a point light, a light map and fog.
vs_1_1
def c95, 0.5, 1, 0, 2
dcl_position v0
dcl_normal v1
dcl_tangent v2
dcl_texcoord v3
dcl_color v4
m4x4 r0, v0, c0
mov oPos, r0
mad oFog, -r0.z, c11.x, c11.y
mul r1.xyz, v1.zxyw, v2.yzxw
mad r1.xyz, v1.yzxw, v2.zxyw, -r1
mul r1.xyz, r1, v2.w
add r2.xyz, c8, -v0
dp3 r2.w, r2, r2
rsq r3.w, r2.w
mul r2.xyz, r2, r3.w
dst r4, r2.w, r3.w
dp3 r4.w, r4, c9
rcp r4.w, r4.w
dp3 r5.x, v2, r2
dp3 r5.y, r1, r2
dp3 r5.z, v1, r2
mad oD1.xyz, r5, c95.x, c95.x
add r6.xyz, c10, -v0
dp3 r6.w, r6, r6
rsq r6.w, r6.w
mad r6.xyz, r6, r6.w, r2
dp3 r6.w, r6, r6
rsq r6.w, r6.w
mul r6.xyz, r6, r6.w
dp3 r7.x, v2, r6
dp3 r7.y, r1, r6
dp3 r7.z, v1, r6
mad oT3.xyz, r7, c95.x, c95.x
mul r8, v4, c12
mul oD0, r8, r4.w
dp4 oT0.x, v3, c13
dp4 oT0.y, v3, c14
mov oT1.xy, v3
mad oT2.xy, v3, c15, c15.zwzw
// pixel shader
ps_1_1
tex t0
tex t1
tex t2
texcoord t3
dp3_sat r0.rgb, t1_bx2, v1_bx2
dp3_sat r1, t1_bx2, t3_bx2
mad r0.rgb, r0, v0, t2
+mul r1.a, r1.a, r1.a
mul_x2 r0.rgb, r0, t0
+mul r1.a, r1.a, r1.a
mul r1.rgb, c0, t1.a
+mul r1.a, r1.a, r1.a
mad r0.rgb, r1, r1.a, r0
+mul r0.a, t0.a, c1.a
