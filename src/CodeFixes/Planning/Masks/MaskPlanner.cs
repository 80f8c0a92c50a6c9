using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>
/// Plans for masks come in two steps. The first only adds a scope. The mask is made full by the second,
/// the fix for GFP002, and so only once the analyzer has confirmed that the scope covers it on every path.
/// </summary>
internal static class MaskPlanner
{
    private const string CalleeOnlyAllocates = "that the callee allocates at once and obeys scopes";
    private const string CoversUnseenCode = "that the other code in the statement may run restricted";

    public static IEnumerable<Plan> FullMaskUnderScope(FixContext context) =>
        Coverage.Lasts(context) ? AsFateAllows(context, FullMask) : [];

    /// <summary>GFP001's second choice. It too is not for a mask that the callee tests or keeps.</summary>
    public static IEnumerable<Plan> FullMaskAlone(FixContext context) =>
        MaskLifetime.Of(context) == Fate.Escapes ? [] : FullMask(context);

    public static IEnumerable<Plan> ScopeAroundCall(FixContext context) => AsFateAllows(context, AroundCall);

    public static IEnumerable<Plan> ScopeAroundCriticalSection(FixContext context) => AsFateAllows(context, AroundSection);

    private static IEnumerable<Plan> AsFateAllows(FixContext context, Planner planner) =>
        (context.Diagnostic.Id == RuleIds.ReclaimUnderLock ? Fate.UsedUp : MaskLifetime.Of(context)) switch
        {
            Fate.UsedUp => planner(context),
            Fate.Unknown => planner(context).Select(plan => plan with { Guess = CalleeOnlyAllocates }),
            _ => [],
        };

    private static IEnumerable<Plan> FullMask(FixContext context) =>
        context.Node.FirstAncestorOrSelf<ExpressionSyntax>(mask => mask.Span == context.Diagnostic.Location.SourceSpan) is { } argument
            ? new FullMask(context, KindOf(context.Diagnostic)).Plans(argument)
            : [];

    private static IEnumerable<Plan> AroundCall(FixContext context)
    {
        if (Syntax.StatementOf(context.Node) is not { } statement)
            return ExpressionBodies.ToBlock(context.Node, context.Model) is { } block ? [context.Prepare(block)] : [];

        string kind = KindOf(context.Diagnostic);
        Diagnostic[] findings = [.. context.FindingsAround(statement)];
        var bystanders = new Bystanders(context, kind, findings);
        SyntaxNode[] head = [.. HeadExtraction.HeadOf(statement, context.Node)];
        Harm harm = bystanders.In(head);
        if (HeadExtraction.SplitDeclaration(context, statement, isForced: harm != Harm.None) is { } split)
            return [context.Prepare(split)];

        // A restricted and a full mask in one expression are one decision, as in a cheap try that falls back on full reclaim.
        if (head.Any(new Bystanders(context, RuntimeApi.NoFs, findings).HasWiderAllocation))
            return [];

        IEnumerable<Plan> plans = HeadExtraction.Plans(context, statement);
        if (harm != Harm.None
            && Isolation.NextStep(context, statement, operand => bystanders.In([operand]) != Harm.None) is { } step)
        {
            return plans.Prepend(context.Prepare(step));
        }
        if (harm == Harm.Certain)
            return plans;

        // The statement's body is not the mask's business. The branches of an if can end the scope, but a loop would need it again.
        StatementSyntax[] bodies = [.. HeadExtraction.BodiesThatRunCode(statement, context.Model)];
        if (HeadExtraction.HasHiddenCalls(statement) || (bodies.Length > 0 && statement is not IfStatementSyntax))
            return plans;
        var scope = new NewScope(context, kind, "Use a scope and the full mask") { EndsBefore = bodies };
        StatementRange[] ranges =
            [WithLikeNeighbours(statement, findings, bystanders, context), StatementRange.Of(statement)];
        return plans.Concat(ranges.GroupBy(range => range.LastIndex).SelectMany(same => scope.Around(same.First()))
            .Select(plan => harm == Harm.Possible ? plan with { Guess = CoversUnseenCode } : plan));
    }

    // For a lock that is lent to a helper, or a transaction in a field, the call is all of the section that is in sight.
    private static IEnumerable<Plan> AroundStatement(FixContext context)
    {
        if (Syntax.StatementOf(context.Node) is { } statement)
            return new NewScope(context, KindOf(context.Diagnostic), "Put a scope around the call").Around(StatementRange.Of(statement));
        return ExpressionBodies.ToBlock(context.Node, context.Model) is { } block ? [context.Prepare(block)] : [];
    }

    private static IEnumerable<Plan> AroundSection(FixContext context)
    {
        if (context.Related is not { } taken)
            return context.Diagnostic.Id == RuleIds.ReclaimUnderLock ? AroundStatement(context) : AroundCall(context);
        if (CriticalSection.Of(context, taken) is not { } section)
            return [];

        Diagnostic[] findings =
            [.. Callees.PrivateFrom(section, context).Append(taken).SelectMany(member => context.FindingsAround(member))];
        string kind = KindOf(context.Diagnostic);
        if (context.Diagnostic.Id == RuleIds.ReclaimUnderLock)
        {
            // The lock's mark asks for the scope, and one scope serves every unsafe call in the section.
            IEnumerable<Diagnostic> peers =
                findings.Where(other => other.Id == RuleIds.ReclaimUnderLock && context.IsAboutSameLock(other));
            kind = peers.Any(peer => KindOf(peer) == RuntimeApi.NoIo) ? RuntimeApi.NoIo : kind;
        }
        else if (new Bystanders(context, kind, findings).In([.. section.Statements]) == Harm.Certain)
        {
            return AroundCall(context);
        }

        // A private method may have other callers, and its mask stays until they are covered too.
        IEnumerable<Plan> plans = new NewScope(context, kind, "Put a scope around the critical section").Around(section);
        return Syntax.MemberOf(taken) == Syntax.MemberOf(context.Node) && section.Contains(context.Node)
            ? plans
            : plans.Select(plan => plan with { Revisits = [context.Node] }).Concat(AroundCall(context));
    }

    // Statements in a row that would each get the same scope share one. A directive between them may suppress the rule.
    private static StatementRange WithLikeNeighbours(
        StatementSyntax statement, Diagnostic[] findings, Bystanders bystanders, FixContext context)
    {
        bool IsLikeOurs(FixContext mask, StatementSyntax other) =>
            mask.Diagnostic.Id == context.Diagnostic.Id
            && KindOf(mask.Diagnostic) == KindOf(context.Diagnostic)
            && Syntax.StatementOf(mask.Node) == other
            && MaskLifetime.Of(mask) == Fate.UsedUp;

        bool IsAlike(StatementSyntax other) =>
            other is ExpressionStatementSyntax or ReturnStatementSyntax
                or LocalDeclarationStatementSyntax { UsingKeyword.RawKind: 0 }
            && (other == statement || !other.ContainsDirectives)
            && findings.Where(mask => IsUncoveredMask(mask) && other.Span.Contains(mask.Location.SourceSpan))
                .ToList() is [_, ..] own
            && own.All(mask => IsLikeOurs(context.For(mask), other))
            && bystanders.In([other]) == Harm.None;

        var range = StatementRange.Of(statement);
        return range.Rest.Prepend(statement).TakeWhile(IsAlike).Aggregate(range, (wider, next) => wider.Through(next));
    }

    private static bool IsUncoveredMask(Diagnostic diagnostic) => diagnostic.Id is RuleIds.MaskJustInCase or RuleIds.MaskIgnored;

    private static string KindOf(Diagnostic finding) =>
        finding.Properties.GetValueOrDefault(DiagnosticProperties.Scope) ?? RuntimeApi.NoFs;
}
