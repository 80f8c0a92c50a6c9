using System.Collections.Immutable;

namespace GfpScopes.Pairs.Tests;

/// <summary>The real assemblies that the catalogue names, and a stand-in for Unity's, which are in no package.</summary>
internal static class Libraries
{
    private const string Unity = """
        namespace UnityEngine
        {
            public struct Rect;
            public class GUILayoutOption;
            public class GUI { public static void BeginGroup(Rect position) { } public static void EndGroup() { } }
            public class GUILayout
            {
                public static void BeginHorizontal(params GUILayoutOption[] options) { }
                public static void EndHorizontal() { }
                public static void BeginVertical(params GUILayoutOption[] options) { }
                public static void EndVertical() { }
            }
        }
        namespace UnityEditor
        {
            public class EditorGUILayout
            {
                public static UnityEngine.Rect BeginHorizontal(params UnityEngine.GUILayoutOption[] options) => default;
                public static void EndHorizontal() { }
                public static UnityEngine.Rect BeginVertical(params UnityEngine.GUILayoutOption[] options) => default;
                public static void EndVertical() { }
            }
        }
        namespace UnityEngine.Profiling { public class Profiler { public static void BeginSample(string name) { } public static void EndSample() { } } }
        namespace Unity.Profiling { public struct ProfilerMarker { public void Begin() { } public void End() { } } }
        """;

    private static readonly string[] AsyncLocks =
    [
        "AsyncKeyedLock.dll", "AsyncLock.dll", "DotNext.dll", "DotNext.Threading.dll", "Microsoft.VisualStudio.Threading.dll",
        "Nito.AsyncEx.Coordination.dll", "Nito.AsyncEx.Tasks.dll",
    ];

    public static ImmutableArray<MetadataReference> All { get; } =
    [
        .. Compilations.WithRuntime,
        .. ((string[])["SkiaSharp.dll", "ImGui.NET.dll", "System.Drawing.Common.dll", "System.Private.Windows.Core.dll", "System.Private.Windows.GdiPlus.dll"])
            .Concat(AsyncLocks)
            .Select(name => MetadataReference.CreateFromFile(Path.Combine(AppContext.BaseDirectory, name))),
        .. Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "desktop")).Select(path => MetadataReference.CreateFromFile(path)),
        Emit("UnityEngine", Unity),
    ];

    public static PortableExecutableReference Emit(string name, string source)
    {
        using var image = new MemoryStream();
        Compilations.Create(source).WithAssemblyName(name).ThrowIfBroken().Emit(image);
        return MetadataReference.CreateFromImage(image.ToArray());
    }
}
