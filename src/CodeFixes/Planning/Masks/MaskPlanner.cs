using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>
/// Plans for masks come in two steps. The first only adds a scope. The mask is made full by the second,
/// the fix for GFP002, and so only once the analyzer has confirmed that the scope covers it on every path.
/// </summary>
internal static class MaskPlanner
{
    public static IEnumerable<Plan> FullMaskUnderScope(FixContext context) =>
        MaskLifetime.EndsWithCall(context) && Coverage.Lasts(context) ? FullMaskAlone(context) : [];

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
        Diagnostic[] masks = [.. context.FindingsAround(statement).Where(IsUncoveredMask)];
        string kind = KindOf(masks.Where(other => head.Span.Contains(other.Location.SourceSpan)).Append(context.Diagnostic));

        // The statement's body is not the mask's business. The branches of an if can end the scope, but a loop would need it again.
        StatementSyntax[] bodies = [.. HeadExtraction.BodiesThatRunCode(statement, context.Model)];
        var scope = new NewScope(context, kind, "Use a scope and the full mask") { EndsBefore = bodies };
        StatementRange[] ranges = bodies.Length == 0 || statement is IfStatementSyntax ? [WithLikeNeighbours(statement, kind, masks, context), StatementRange.Of(statement)] : [];
        return HeadExtraction.Plans(context, statement).Concat(ranges.GroupBy(range => range.LastIndex).SelectMany(same => scope.Around(same.First())));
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

    // Statements in a row that would each get the same scope share one. A directive between them may suppress the rule.
    private static StatementRange WithLikeNeighbours(StatementSyntax statement, string kind, Diagnostic[] masks, FixContext context)
    {
        bool IsAlike(StatementSyntax other) =>
            other is ExpressionStatementSyntax or ReturnStatementSyntax or LocalDeclarationStatementSyntax { UsingKeyword.RawKind: 0 } && (other == statement || !other.ContainsDirectives)
            && masks.Where(mask => other.Span.Contains(mask.Location.SourceSpan)).ToList() is [_, ..] own && KindOf(own) == kind
            && own.Select(context.For).All(mask => mask.Diagnostic.Id == context.Diagnostic.Id && Syntax.StatementOf(mask.Node) == other && MaskLifetime.EndsWithCall(mask));

        var range = StatementRange.Of(statement);
        return range.Rest.Prepend(statement).TakeWhile(IsAlike).Aggregate(range, (wider, next) => wider.Through(next));
    }

    private static bool IsUncoveredMask(Diagnostic diagnostic) => diagnostic.Id is RuleIds.MaskJustInCase or RuleIds.MaskIgnored;

    private static string KindOf(IEnumerable<Diagnostic> findings) =>
        findings.Any(finding => finding.Properties.GetValueOrDefault(DiagnosticProperties.Scope) == RuntimeApi.NoIo) ? RuntimeApi.NoIo : RuntimeApi.NoFs;
}
