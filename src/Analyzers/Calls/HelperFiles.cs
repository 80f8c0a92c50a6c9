using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>
/// Which files of a project have helpers, and by which words those are reached. It holds no symbol, so it stays true while
/// fixes edit bodies, and saves each draft a search of the whole project.
/// </summary>
internal sealed class HelperFiles
{
    private readonly ILookup<string, int> _wordsByPath;

    public HelperFiles(IEnumerable<IMethodSymbol> helpers, SourceBodies sources) => _wordsByPath = (
        from helper in helpers
        from part in sources.PartsOf(helper)
        from word in WordsOf(helper)
        select (part.SyntaxTree.FilePath, Hash: Word.HashOf(word))).Distinct().ToLookup(each => each.FilePath, each => each.Hash);

    /// <summary>A file, and all whose helpers it may run.</summary>
    public List<SyntaxTree> NeededBy(SyntaxTree file, Compilation compilation, CancellationToken cancel)
    {
        List<SyntaxTree> needed = [file];
        List<SyntaxTree> others = [.. compilation.SyntaxTrees.Where(tree => tree != file && _wordsByPath.Contains(tree.FilePath))];
        for (int next = 0; next < needed.Count; next++)
        {
            Words spelt = Words.Of(needed[next], cancel);
            bool IsReached(SyntaxTree other) => _wordsByPath[other.FilePath].Any(spelt.MayHave);
            needed.AddRange(others.Where(IsReached));
            others.RemoveAll(IsReached);
        }

        return needed;
    }

    /// <summary>Whoever makes a guard spells its type, and nobody need spell its <c>Dispose</c>.</summary>
    private static string[] WordsOf(IMethodSymbol helper) => GuardTypes.IsDisposal(helper)
        ? [helper.ContainingType.Name]
        : [helper.SpelledName(), helper.ContainingType.Name];
}
