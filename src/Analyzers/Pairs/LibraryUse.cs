using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>The parts of the runtime library that a compilation can meet. Each part that it cannot saves some work.</summary>
[Flags]
internal enum LibraryUse
{
    None = 0,
    Masks = 1,
    PairMarks = 2,
    Shrinkers = 4,
    ReclaimLocks = 8,
    All = Masks | PairMarks | Shrinkers | ReclaimLocks,
}

internal static class LibraryUses
{
    public const string Library = "GfpScopes";

    private static readonly (LibraryUse Use, string[] Words)[] Signs =
    [
        (LibraryUse.Shrinkers, ["IShrinker", "IAsyncShrinker"]),
        (LibraryUse.PairMarks, ["Saves", "SavesAttribute", "Restores", "RestoresAttribute"]),
        (LibraryUse.ReclaimLocks, ["ReclaimLock", "ReclaimLockAttribute"]),
    ];

    public static LibraryUse Of(Compilation compilation, CancellationToken cancel)
    {
        if (!compilation.GlobalNamespace.GetMembers(Library).Any())
            return LibraryUse.None;
        if (compilation.SourceModule.ReferencedAssemblySymbols.Any(IsUserOfLibrary))
            return LibraryUse.All;

        // Source cannot use any of it without spelling its namespace somewhere.
        bool Spells(params string[] words) => new NameIndex(words).IsAnyIn(compilation, cancel);
        return Spells(Library)
            ? Signs.Where(sign => Spells(sign.Words)).Aggregate(LibraryUse.Masks, (all, sign) => all | sign.Use)
            : LibraryUse.None;
    }

    public static bool IsUserOfLibrary(IAssemblySymbol assembly) =>
        assembly.Name is not (Library or Library + ".Buffers") && IsKnownTo(assembly);

    /// <summary>Whether an assembly references the library, or declares its attributes itself.</summary>
    public static bool IsKnownTo(IAssemblySymbol assembly) =>
        assembly.GlobalNamespace.GetMembers(Library).Any()
        || assembly.Modules.Any(module => module.ReferencedAssemblies.Any(other => other.Name == Library));
}
