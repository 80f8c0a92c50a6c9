using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;
using GfpScopes.CodeFixes.Planning.Pairs;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>
/// Plans for masks come in two steps. The first only adds a scope. The mask is made full by the second,
/// the fix for GFP002, and so only once the analyzer has confirmed that the scope covers it on every path.
/// </summary>
internal static class MaskPlanner
{
    public static IEnumerable<Plan> FullMaskUnderScope(FixContext context) =>
        MaskLifetime.EndsWithCall(context) && !MayBeCoveredByLeak(context) ? FullMaskAlone(context) : [];

    public static IEnumerable<Plan> FullMaskAlone(FixContext context) =>
        context.Node.FirstAncestorOrSelf<ExpressionSyntax>(mask => mask.Span == context.Diagnostic.Location.SourceSpan) is { } argument
            ? new FullMask(context, KindOf([context.Diagnostic])).Plans(argument)
            : [];

    public static IEnumerable<Plan> ScopeAroundCall(FixContext context)
    {
        if (!MaskLifetime.EndsWithCall(context))
            return [];
        if (Syntax.StatementOf(context.Node) is not { } statement)
            return ExpressionBodies.ToBlock(context.Node, context.Model) is { } block ? [context.Prepare(block)] : [];

        SyntaxNode head = statement.ChildNodes().First(child => child.Contains(context.Node));
        string kind = KindOf(context.FindingsAround(statement).Where(other => IsUncoveredMask(other) && head.Span.Contains(other.Location.SourceSpan)).Append(context.Diagnostic));

        // The statement's body is not the mask's business. The branches of an if can end the scope, but a loop would need it again.
        StatementSyntax[] bodies = [.. HeadExtraction.BodiesThatRunCode(statement, context.Model)];
        var scope = new NewScope(context, kind, "Use a scope and the full mask") { EndsBefore = bodies };
        return HeadExtraction.Plans(context, statement).Concat(bodies.Length == 0 || statement is IfStatementSyntax ? scope.Around(StatementRange.Of(statement)) : []);
    }

    public static IEnumerable<Plan> ScopeAroundCriticalSection(FixContext context)
    {
        if (context.Diagnostic.Id == RuleIds.MaskStandsInForScope && !MaskLifetime.EndsWithCall(context))
            return [];
        if (context.Related is not { } taken)
            return ScopeAroundCall(context);
        if (CriticalSection.Of(context, taken) is not { } section)
            return [];

        // One scope serves every finding in the section, so it is of the strictest kind among them.
        SyntaxNode[] callees = [.. Callees.PrivateFrom(section, context)];
        IEnumerable<Diagnostic> peers = callees.Append(taken).SelectMany(member => context.FindingsAround(member))
            .Where(other => other.Id is RuleIds.MaskStandsInForScope or RuleIds.ReclaimUnderLock && context.IsAboutSameLock(other));
        IEnumerable<Plan> plans = new NewScope(context, KindOf(peers.Append(context.Diagnostic)), "Put a scope around the critical section").Around(section);

        // A private method may have other callers, and its mask stays until they are covered too.
        return Syntax.MemberOf(taken) == Syntax.MemberOf(context.Node) && section.Contains(context.Node)
            ? plans
            : plans.Select(plan => plan with { Revisits = [context.Node] }).Concat(ScopeAroundCall(context));
    }

    // A scope that has leaked out of its block, or past its restore, stops covering the mask as soon as it is mended.
    private static bool MayBeCoveredByLeak(FixContext context) =>
        context.FactsAt(context.Node) is { } facts && facts.Findings.Any(leak =>
            leak.Fault is Fault.OpenAtExit or Fault.TokenDiscarded or Fault.TokenOverwritten or Fault.NotDisposed && leak.Site.Pair.IsReclaimScope
            && leak.Site.Syntax.SpanStart < context.Node.SpanStart && !IsInUsingScope(context, facts)
            && (Opening.Around(leak.Site) is not { } opening || StatementRange.Of(opening).IndexOf(context.Node) < 0
                || (leak.Fault == Fault.TokenOverwritten && facts.Sites.Any(site => !site.IsOpen && site.Pair.IsReclaimScope && site.Syntax.SpanStart > opening.SpanStart && site.Syntax.SpanStart < context.Node.SpanStart))));

    private static bool IsInUsingScope(FixContext context, BodyFacts facts) =>
        facts.Sites.Any(site => site.IsOpen && site.Pair.Has(context.Property(DiagnosticProperties.Scope) == RuntimeApi.NoIo ? PairOptions.NoIo : PairOptions.NoFs | PairOptions.NoIo)
            && Syntax.StatementOf(site.Syntax) is UsingStatementSyntax block && block.Statement.Contains(context.Node));

    private static bool IsUncoveredMask(Diagnostic diagnostic) => diagnostic.Id is RuleIds.MaskJustInCase or RuleIds.MaskIgnored;

    private static string KindOf(IEnumerable<Diagnostic> findings) =>
        findings.Any(finding => finding.Properties.GetValueOrDefault(DiagnosticProperties.Scope) == RuntimeApi.NoIo) ? RuntimeApi.NoIo : RuntimeApi.NoFs;
}
