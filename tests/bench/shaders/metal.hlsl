// A microfacet surface under two lights, with parallax.
float4x4 to_clip : register(c0);
float4x3 to_world : register(c16);
float4 eye : register(c10);

void main(float4 position : POSITION, float3 normal : NORMAL, float4 tangent : TANGENT, float2 place : TEXCOORD0,
          out float4 clip : POSITION, out float2 out_place : TEXCOORD0, out float3 to_eye : TEXCOORD1,
          out float3 across : TEXCOORD2, out float3 down : TEXCOORD3, out float3 outward : TEXCOORD4)
{
    float3 world = mul(position, to_world);

    clip = mul(float4(world, 1), to_clip);
    out_place = place;
    to_eye = eye.xyz - world;
    across = normalize(mul(float4(tangent.xyz, 0), to_world));
    outward = normalize(mul(float4(normal, 0), to_world));
    down = cross(outward, across) * tangent.w;
}
// pixel shader
sampler2D albedo_map : register(s0);
sampler2D normal_map : register(s1);
sampler2D material_map : register(s2);
float4 first_direction : register(c0);
float4 first_color : register(c1);
float4 second_direction : register(c2);
float4 second_color : register(c3);
float4 ambient : register(c4);

float3 shine(float3 normal, float3 view, float3 light, float3 diffuse, float3 specular, float roughness)
{
    float3 halfway = normalize(view + light);
    float facing = saturate(dot(normal, light)), seen = saturate(dot(normal, view));
    float peak = saturate(dot(normal, halfway)), squared = roughness * roughness;
    float spread = peak * peak * (squared - 1) + 1, k = roughness * 0.5;
    float distribution = squared / (3.14159 * spread * spread);
    float visibility = 0.25 / ((facing * (1 - k) + k) * (seen * (1 - k) + k));
    float3 fresnel = specular + (1 - specular) * pow(1 - saturate(dot(view, halfway)), 5);

    return (diffuse + fresnel * distribution * visibility) * facing;
}

float4 main(float2 place : TEXCOORD0, float3 to_eye : TEXCOORD1, float3 across : TEXCOORD2, float3 down : TEXCOORD3,
            float3 outward : TEXCOORD4) : COLOR
{
    float3 view = normalize(to_eye);

    place += (tex2D(normal_map, place).a - 0.5) * ambient.w * float2(dot(view, across), dot(view, down));
    float3 bump = tex2D(normal_map, place).xyz * 2 - 1, material = tex2D(material_map, place).xyz;
    float3 normal = normalize(across * bump.x + down * bump.y + outward * bump.z);
    float4 albedo = tex2D(albedo_map, place);
    float3 diffuse = albedo.rgb * (1 - material.x), specular = lerp(0.04, albedo.rgb, material.x);
    float3 color = shine(normal, view, first_direction.xyz, diffuse, specular, material.y) * first_color.rgb +
                   shine(normal, view, second_direction.xyz, diffuse, specular, material.y) * second_color.rgb;

    return float4(color + ambient.rgb * albedo.rgb * material.z, albedo.a);
}
