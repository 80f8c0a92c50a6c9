using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>A method may mean to return with a pair open. A finally would then close it under its new owner.</summary>
internal static class HandOver
{
    /// <summary>
    /// True for a pair that is open at an ordinary return,
    /// unless the analyzer calls that a leak and the token stays in the method.
    /// </summary>
    public static bool IsPossible(PairUse use) =>
        new HalfFlow(use, followsExceptions: false).AtExit.MayBeOpen
        && !(use.Opens.All(open => KeepsItsToken(use, open)) && (use.IsMemalloc || use.Findings.Any(IsLeakAtReturn)));

    private static bool IsLeakAtReturn(Finding finding) =>
        finding.Fault is Fault.OpenAtExit or Fault.LenientAtExit or Fault.TokenDiscarded or Fault.NotDisposed
        && finding.Witness is not (ThrowStatementSyntax or ThrowExpressionSyntax or InvocationExpressionSyntax);

    // No other member can close the pair with a field that it never names.
    private static bool IsOnlyInHalves(IFieldSymbol field, PairUse use) =>
        field.ContainingType.DeclaringSyntaxReferences.SelectMany(part => part.GetSyntax().DescendantNodes()).OfType<IdentifierNameSyntax>()
            .All(name => name.Identifier.ValueText != field.Name || use.Halves.Any(half => Syntax.StatementOf(half)!.Contains(name)));

    private static bool KeepsItsToken(PairUse use, Site open) =>
        open.Variable is null or IDiscardSymbol
        || (open.Variable is IFieldSymbol { DeclaredAccessibility: Accessibility.Private } field && IsOnlyInHalves(field, use))
        || (open.Variable is ILocalSymbol local && (use.Pair.Has(PairOptions.Value | PairOptions.Owned)
            || Names.UsesOf(local, use.Facts.Syntax, use.Model)
                .All(name => Names.IsWrite(name) || name.Parent is BinaryExpressionSyntax or MemberAccessExpressionSyntax
                || use.Facts.Sites.Any(site => site.Syntax.Contains(name)))));
}
