using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;
using GfpScopes.CodeFixes.Planning.Pairs;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>
/// The analyzer finds a mask covered in the code as it is now.
/// The mask may go only if it stays covered after other fixes, and in other configurations.
/// </summary>
internal static class Coverage
{
    public static bool Lasts(FixContext context) =>
        context.FactsAt(context.Node) is not { } facts
            || IsInUsingScope(context, facts)
            || !(MayBeByLeak(context, facts) || MayBeByConfiguration(context, facts));

    private static bool IsInUsingScope(FixContext context, BodyFacts facts) =>
        facts.Sites.Any(site =>
            site.IsOpen && site.Pair.Has(context.Property(DiagnosticProperties.Scope) == RuntimeApi.NoIo
                ? PairOptions.NoIo
                : PairOptions.NoFs | PairOptions.NoIo)
            && Syntax.StatementOf(site.Syntax) is UsingStatementSyntax block
            && block.Statement.Contains(context.Node)
            && Directives.Accompanies(site.Syntax, context.Node));

    // A scope that has leaked out of its block, or past its restore, stops covering the mask as soon as it is mended.
    private static bool MayBeByLeak(FixContext context, BodyFacts facts)
    {
        return facts.Findings.Any(finding => IsLeak(finding) && IsScopeAbove(finding.Site, context) && LeaksToMask(finding));

        static bool IsLeak(Finding finding) =>
            finding.Fault is Fault.OpenAtExit or Fault.TokenDiscarded or Fault.TokenOverwritten or Fault.NotDisposed;

        bool LeaksToMask(Finding leak) =>
            Opening.Around(leak.Site) is not { } opening
            || StatementRange.Of(opening).IndexOf(context.Node) < 0
            || (leak.Fault == Fault.TokenOverwritten && HasRestoreBelow(opening));

        bool HasRestoreBelow(SyntaxNode opening) =>
            facts.Sites.Any(site => !site.IsOpen && IsScopeAbove(site, context) && site.Syntax.SpanStart > opening.SpanStart);
    }

    // Another configuration may lack the scope, or have one more caller of a method that only its callers cover.
    private static bool MayBeByConfiguration(FixContext context, BodyFacts facts)
    {
        List<Site> scopes = [.. facts.Sites.Where(site => site.IsOpen && IsScopeAbove(site, context))];
        if (scopes.Count > 0)
            return !scopes.TrueForAll(scope => Directives.Accompanies(scope.Syntax, context.Node));
        return context.Model.GetEnclosingSymbol(context.Node.SpanStart) is IMethodSymbol method
            && method is { DeclaredAccessibility: Accessibility.Private, Name.Length: > 0 }
            && Directives.DisabledCodeNames(method);
    }

    private static bool IsScopeAbove(Site site, FixContext context) =>
        site.Pair.IsReclaimScope && site.Syntax.SpanStart < context.Node.SpanStart;
}
