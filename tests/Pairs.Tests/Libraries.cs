using System.Collections.Immutable;

namespace GfpScopes.Pairs.Tests;

/// <summary>The real assemblies that the catalogue names.</summary>
internal static class Libraries
{
    public static ImmutableArray<MetadataReference> All { get; } =
    [
        .. Compilations.WithRuntime,
        .. ((string[])["SkiaSharp.dll", "ImGui.NET.dll", "System.Drawing.Common.dll", "System.Private.Windows.Core.dll", "System.Private.Windows.GdiPlus.dll"])
            .Select(name => MetadataReference.CreateFromFile(Path.Combine(AppContext.BaseDirectory, name))),
    ];
}
