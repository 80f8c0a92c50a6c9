using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Finds by their names the calls that take a value which must be given back, unless a <c>finally</c> plainly does that.
/// </summary>
internal sealed class OwnedClues(PairTable table)
{
    private readonly NameIndex _opens = new(table.OwnedNames(Role.Open).Concat(Verbs.OfPools.Keys));
    private readonly NameIndex _closes = new(table.OwnedNames(Role.Close).Concat(Verbs.OfPools.Values));

    public string[] In(SyntaxNode code, CancellationToken cancel) => _opens.IsAnyIn(code, cancel) ? Find(code, cancel) : [];

    private string[] Find(SyntaxNode code, CancellationToken cancel)
    {
        SimpleNameSyntax[] opens =
            [.. _opens.TokensIn(code, cancel).Select(token => token.Parent).OfType<SimpleNameSyntax>().Where(IsKept)];
        if (opens.Length == 0)
            return [];
        SyntaxNode[] closes =
        [
            .. _closes.TokensIn(code, cancel)
                .Select(token => (token.Parent as SimpleNameSyntax)?.Qualified().Parent)
                .OfType<InvocationExpressionSyntax>(),
        ];
        bool areTextbook = closes.Length == opens.Length && opens.All(open => closes.Any(close => Clues.IsTextbook(open, close)));
        return areTextbook ? [] : [.. opens.Select(open => open.Identifier.ValueText)];
    }

    /// <summary>Only what goes straight into a variable is followed.</summary>
    private static bool IsKept(SimpleNameSyntax open) => open.Qualified().Parent is InvocationExpressionSyntax call
        && call.Ancestors()
            .FirstOrDefault(outer =>
                outer is not (CastExpressionSyntax or ParenthesizedExpressionSyntax or ConditionalExpressionSyntax))
            is AssignmentExpressionSyntax { Left: IdentifierNameSyntax }
            or EqualsValueClauseSyntax { Parent.Parent.Parent: LocalDeclarationStatementSyntax { UsingKeyword.RawKind: 0 } };
}
