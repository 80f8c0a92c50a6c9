using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>Finds the declarations of one member's locals and parameters among its words. It serves one thread.</summary>
internal sealed class Locals(SyntaxNode member, Words words)
{
    private readonly (int First, int End) _range = words.In(member.FullSpan);
    private readonly Dictionary<string, Search> _searches = [];

    /// <summary>The declaration that a name stands for. Of two that are both in scope, it gives either.</summary>
    public SyntaxNode? Named(SimpleNameSyntax name)
    {
        string word = name.Identifier.ValueText;
        int position = name.FullSpan.Start, hash = Word.HashOf(word);
        if (!_searches.TryGetValue(word, out Search? search))
            _searches[word] = search = new() { Next = _range.First };
        for (Found? known = search.Last; known is not null; known = known.Previous)
        {
            if (IsInScope(known.Declaration, position))
                return known.Declaration;
        }

        for (int index; (index = words.IndexOf(hash, search.Next, _range.End)) >= 0 && words.StartOf(index) < position;)
        {
            search.Next = index + 1;
            if (DeclarationAt(index, name) is not { } declaration)
                continue;
            search.Last = new(declaration, search.Last);
            if (IsInScope(declaration, position))
                return declaration;
        }

        return null;
    }

    private static bool IsInScope(SyntaxNode local, int position) => ScopeOf(local)?.FullSpan.Contains(position) == true;

    private static bool HasLocals(SyntaxNode node) =>
        node is BlockSyntax or SwitchStatementSyntax or ForStatementSyntax or UsingStatementSyntax or MemberDeclarationSyntax;

    private static SyntaxNode? ScopeOf(SyntaxNode local)
    {
        if (local is ForEachStatementSyntax)
            return local;
        if (local is ParameterSyntax or CatchDeclarationSyntax)
            return local.Parent is BaseParameterListSyntax list ? list.Parent : local.Parent;
        SyntaxNode? scope = local.Parent;
        while (scope is not null && !HasLocals(scope))
            scope = scope.Parent;
        return scope is GlobalStatementSyntax ? scope.Parent : scope;
    }

    private SyntaxNode? DeclarationAt(int index, SimpleNameSyntax use)
    {
        // "a.b" and the start of a statement declare nothing, unless the mark is in a comment.
        bool isPlainUse = !words.Follows(index, Gap.Comment)
            && !words.Precedes(index, Gap.Comment | Gap.EqualsSign)
            && (words.Follows(index, Gap.Dot | Gap.Semicolon) || words.Precedes(index, Gap.Dot));
        SyntaxToken token = isPlainUse ? default : words.TokenAt(index, use);
        bool declares = (SyntaxKind)(token.Parent?.RawKind ?? 0) is SyntaxKind.VariableDeclarator or SyntaxKind.Parameter
            or SyntaxKind.SingleVariableDesignation or SyntaxKind.ForEachStatement or SyntaxKind.CatchDeclaration;
        return declares && token.ValueText == use.Identifier.ValueText ? token.Parent : null;
    }

    private sealed record Found(SyntaxNode Declaration, Found? Previous);

    /// <summary>How far the words have been read for one name, and what was found.</summary>
    private sealed class Search
    {
        public int Next { get; set; }

        public Found? Last { get; set; }
    }
}
