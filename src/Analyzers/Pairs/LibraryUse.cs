using System.Buffers;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>The parts of the runtime library that a compilation can meet. Each part that it cannot saves a test on every call.</summary>
[Flags]
internal enum LibraryUse
{
    None = 0,
    Masks = 1,
    PairMarks = 2,
    Scopes = 4,
    ReclaimLocks = 8,
    All = Masks | PairMarks | Scopes | ReclaimLocks,
}

internal static class LibraryUses
{
    public const string Library = "GfpScopes";

    private static readonly (string Word, LibraryUse Use)[] Words =
    [
        ("Gfp", LibraryUse.Masks), ("Saves", LibraryUse.PairMarks), ("Restores", LibraryUse.PairMarks),
        ("NoFs", LibraryUse.Scopes), ("NoIo", LibraryUse.Scopes), ("ReclaimLock", LibraryUse.ReclaimLocks),
    ];

    // An editor keeps the trees that were not edited.
    private static readonly ConditionalWeakTable<SyntaxTree, StrongBox<LibraryUse>> Trees = new();

    public static LibraryUse Of(Compilation compilation, CancellationToken cancel)
    {
        if (!compilation.GlobalNamespace.GetMembers(Library).Any())
            return LibraryUse.None;
        if (compilation.SourceModule.ReferencedAssemblySymbols.Any(assembly => assembly.Name is not (Library or Library + ".Buffers") && IsKnownTo(assembly)))
            return LibraryUse.All;

        // Source cannot use any of it without spelling its namespace somewhere.
        LibraryUse use = LibraryUse.None;
        foreach (SyntaxTree tree in compilation.SyntaxTrees)
        {
            use |= Trees.GetValue(tree, each => new(Scan(each.GetText(cancel)))).Value;
            if (use == LibraryUse.All)
                break;
        }

        return (use & LibraryUse.Masks) != 0 ? use : LibraryUse.None;
    }

    /// <summary>Whether an assembly references the library, or declares its attributes itself.</summary>
    public static bool IsKnownTo(IAssemblySymbol assembly) =>
        assembly.GlobalNamespace.GetMembers(Library).Any() || assembly.Modules.Any(module => module.ReferencedAssemblies.Any(other => other.Name == Library));

    private static LibraryUse Scan(SourceText text)
    {
        char[] characters = ArrayPool<char>.Shared.Rent(text.Length);
        text.CopyTo(0, characters, 0, text.Length);
        LibraryUse use = LibraryUse.None;
        foreach ((string word, LibraryUse meaning) in Words)
        {
            if (characters.AsSpan(0, text.Length).IndexOf(word.AsSpan()) >= 0)
                use |= meaning;
        }

        ArrayPool<char>.Shared.Return(characters);
        return use;
    }
}
