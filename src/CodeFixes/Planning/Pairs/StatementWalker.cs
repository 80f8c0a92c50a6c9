using System.Runtime.CompilerServices;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>
/// Carries a <see cref="Reach"/> through statements, jumps and exceptions until nothing changes.
/// It works on syntax, since a fix moves statements and the compiler's graph has lowered them away.
/// </summary>
internal abstract class StatementWalker
{
    private static readonly object s_return = new();
    private static readonly object s_throw = new();

    // What comes back to a loop's head, a label or a switch section from further down.
    private readonly Dictionary<SyntaxNode, Reach> _incoming = [];
    private readonly Dictionary<(BlockSyntax, Reach), (Reach End, Reach Thrown)> _cleanups = [];
    private Dictionary<object, Reach> _jumps = [];
    private bool _changed;

    /// <returns>What reaches a return or the end.</returns>
    protected Reach Walk(IReadOnlyList<StatementSyntax> body)
    {
        Reach end;
        do
        {
            _changed = false;
            _cleanups.Clear();
            _jumps = [];
            end = VisitAll(body, Reach.Start);
        }
        while (_changed);
        return end | Take(s_return);
    }

    protected abstract Reach Enter(StatementSyntax statement, Reach reach);

    /// <summary>Notes what falls out at the end of a statement.</summary>
    protected abstract Reach Leave(StatementSyntax statement, Reach reach);

    /// <summary>Runs a simple statement or an expression.</summary>
    protected abstract Reach Run(SyntaxNode code, Reach reach);

    /// <summary>Runs code that the compiler writes for a statement, such as a disposal.</summary>
    protected abstract void RunHidden(SyntaxNode owner, int position, Reach reach);

    protected abstract (Reach WhenTrue, Reach WhenFalse) Test(ExpressionSyntax condition, Reach reach);

    protected void Throw(Reach reach) => Jump(s_throw, reach);

    private void Jump(object target, Reach reach) => _jumps[target] = Take(target) | reach;

    private Reach Take(object target)
    {
        _jumps.TryGetValue(target, out Reach reach);
        _jumps.Remove(target);
        return reach;
    }

    private Reach Merge(SyntaxNode point, Reach reach)
    {
        _incoming.TryGetValue(point, out Reach known);
        _changed |= (known | reach) != known;
        return _incoming[point] = known | reach;
    }

    private Reach VisitAll(IReadOnlyList<StatementSyntax> statements, Reach reach, int from = 0)
    {
        for (int index = from; index < statements.Count; index++)
        {
            StatementSyntax statement = statements[index];
            reach = Leave(statement, Visit(statement, reach));
            if (Syntax.IsUsingDeclaration(statement))
            {
                Reach acquired = reach;
                int end = statements[statements.Count - 1].Span.End;
                reach = Guard(() => VisitAll(statements, acquired, index + 1), Disposal(statement, end));
                break;
            }
        }

        foreach (StatementSyntax statement in statements.Skip(from))
        {
            for (var label = statement as LabeledStatementSyntax; label is not null; label = label.Statement as LabeledStatementSyntax)
                Merge(label, Take(label.Identifier.ValueText));
        }
        return reach;
    }

    private Reach Visit(StatementSyntax statement, Reach reach)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        reach = Enter(statement, reach);
        switch (statement)
        {
            case BlockSyntax block:
                return VisitAll(block.Statements, reach);
            case LabeledStatementSyntax labeled:
                return Visit(labeled.Statement, Merge(labeled, reach));
            case IfStatementSyntax choice:
                (Reach whenTrue, Reach whenFalse) = Branch(choice.Condition, reach);
                return Visit(choice.Statement, whenTrue) | (choice.Else is null ? whenFalse : Visit(choice.Else.Statement, whenFalse));
            case SwitchStatementSyntax choice:
                return VisitSwitch(choice, Run(choice.Expression, reach));
            case TryStatementSyntax { Finally.Block: var cleanup } attempt:
                return Guard(() => VisitTry(attempt, reach), leaving => VisitCleanup(cleanup, leaving));
            case TryStatementSyntax attempt:
                return VisitTry(attempt, reach);
            case UsingStatementSyntax scope:
                Reach acquired = Run((SyntaxNode?)scope.Declaration ?? scope.Expression ?? (SyntaxNode)scope, reach);
                return Guard(() => Visit(scope.Statement, acquired), Disposal(scope, scope.Span.End));
            case LockStatementSyntax locked:
                RunHidden(locked.Expression, locked.SpanStart, reach);
                return Visit(locked.Statement, reach);
            case FixedStatementSyntax pinned:
                return Visit(pinned.Statement, Run(pinned.Declaration, reach));
            case CheckedStatementSyntax or UnsafeStatementSyntax:
                return Visit(statement.ChildNodes().OfType<BlockSyntax>().First(), reach);
            case LocalFunctionStatementSyntax:
                return reach;
            default:
                return Syntax.IsLoop(statement) ? VisitLoop(statement, reach) : VisitSimple(statement, Run(statement, reach));
        }
    }

    private Reach VisitSimple(StatementSyntax statement, Reach reach)
    {
        object? target = statement.Kind() switch
        {
            SyntaxKind.ReturnStatement or SyntaxKind.YieldBreakStatement => s_return,
            SyntaxKind.ThrowStatement => s_throw,
            SyntaxKind.GotoStatement => (((GotoStatementSyntax)statement).Expression as IdentifierNameSyntax)?.Identifier.ValueText,
            SyntaxKind.BreakStatement or SyntaxKind.ContinueStatement or SyntaxKind.GotoCaseStatement or SyntaxKind.GotoDefaultStatement =>
                LoopTarget(statement),
            _ => null,
        };
        if (target is null)
            return reach;
        Jump(target, reach);
        return Reach.Nothing;
    }

    // A break leaves its loop or switch. A continue or a goto case goes back into it.
    private static (SyntaxNode? Owner, bool Leaves) LoopTarget(StatementSyntax jump) =>
        (jump.Ancestors().FirstOrDefault(outer => CanTarget(jump, outer)), jump is BreakStatementSyntax);

    private static bool CanTarget(StatementSyntax jump, SyntaxNode outer) => outer is SwitchStatementSyntax
        ? jump is not ContinueStatementSyntax
        : Syntax.IsLoop(outer) && jump is not GotoStatementSyntax;

    private Reach VisitLoop(StatementSyntax loop, Reach reach)
    {
        var counted = loop as ForStatementSyntax;
        if (counted is not null)
            reach = counted.Initializers.Prepend<SyntaxNode?>(counted.Declaration)
                .OfType<SyntaxNode>()
                .Aggregate(reach, (before, code) => Run(code, before));

        Reach head = Merge(loop, reach);
        if (loop is CommonForEachStatementSyntax each)
            RunHidden(each.Expression, each.SpanStart, head);
        (Reach inside, Reach done) = loop switch
        {
            WhileStatementSyntax { Condition: var condition } => Branch(condition, head),
            ForStatementSyntax { Condition: { } condition } => Branch(condition, head),
            CommonForEachStatementSyntax => (head, head),
            _ => (head, Reach.Nothing),
        };

        Reach again = Visit(loop.ChildNodes().OfType<StatementSyntax>().First(), inside) | Take(((SyntaxNode?)loop, false));
        if (loop is DoStatementSyntax repeat)
            (again, done) = Branch(repeat.Condition, again);
        Merge(loop, counted?.Incrementors.Aggregate(again, (before, code) => Run(code, before)) ?? again);
        return done | Take(((SyntaxNode?)loop, true));
    }

    private Reach VisitSwitch(SwitchStatementSyntax choice, Reach reach)
    {
        Reach entry = Merge(choice, reach);
        foreach (SwitchSectionSyntax section in choice.Sections)
        {
            foreach (WhenClauseSyntax guard in section.Labels.SelectMany(label => label.ChildNodes()).OfType<WhenClauseSyntax>())
                Run(guard.Condition, reach);
            VisitAll(section.Statements, entry);
        }

        // A goto may cross from one section to a label in another.
        foreach (LabeledStatementSyntax label in choice.Sections.SelectMany(section => section.Statements).OfType<LabeledStatementSyntax>())
            Merge(label, Take(label.Identifier.ValueText));
        Merge(choice, Take(((SyntaxNode?)choice, false)));
        bool hasDefault = choice.Sections.Any(section => section.Labels.Any(SyntaxKind.DefaultSwitchLabel));
        return Take(((SyntaxNode?)choice, true)) | (hasDefault ? Reach.Nothing : reach);
    }

    private Reach VisitTry(TryStatementSyntax attempt, Reach reach)
    {
        Reach thrownBefore = Take(s_throw);
        Reach end = Visit(attempt.Block, reach);
        Reach thrown = Take(s_throw);
        foreach (CatchClauseSyntax clause in attempt.Catches)
            end |= Visit(clause.Block, clause.Filter is null ? thrown : Run(clause.Filter.FilterExpression, thrown));
        Throw(thrownBefore | thrown);
        return end;
    }

    // Every way out of the body passes through the cleanup.
    private Reach Guard(Func<Reach> body, Func<Reach, Reach> cleanup)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        Dictionary<object, Reach> outer = _jumps;
        Dictionary<object, Reach> inner = _jumps = [];
        Reach end = body();
        _jumps = outer;
        foreach (KeyValuePair<object, Reach> jump in inner)
            Jump(jump.Key, cleanup(jump.Value));
        return cleanup(end);
    }

    // Remembered, or each finally inside a finally would multiply the work by its ways in. No jump but a throw leaves one.
    private Reach VisitCleanup(BlockSyntax cleanup, Reach reach)
    {
        if (!_cleanups.TryGetValue((cleanup, reach), out (Reach End, Reach Thrown) outcome))
        {
            Reach thrownBefore = Take(s_throw);
            _cleanups[(cleanup, reach)] = outcome = (Visit(cleanup, reach), Take(s_throw));
            Throw(thrownBefore);
        }
        Throw(outcome.Thrown);
        return outcome.End;
    }

    private Func<Reach, Reach> Disposal(SyntaxNode owner, int position) => leaving =>
    {
        RunHidden(owner, position, leaving);
        return leaving;
    };

    private (Reach WhenTrue, Reach WhenFalse) Branch(ExpressionSyntax condition, Reach reach)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        switch (condition = Syntax.WithoutParentheses(condition))
        {
            case LiteralExpressionSyntax { RawKind: (int)SyntaxKind.TrueLiteralExpression }:
                return (reach, Reach.Nothing);
            case PrefixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.LogicalNotExpression } not:
                return Swap(Branch(not.Operand, reach));
            case BinaryExpressionSyntax { RawKind: (int)SyntaxKind.LogicalAndExpression } and:
                (Reach first, Reach failed) = Branch(and.Left, reach);
                (Reach both, Reach onlyFirst) = Branch(and.Right, first);
                return (both, failed | onlyFirst);
            case BinaryExpressionSyntax { RawKind: (int)SyntaxKind.LogicalOrExpression } or:
                (Reach passed, Reach notFirst) = Branch(or.Left, reach);
                (Reach second, Reach neither) = Branch(or.Right, notFirst);
                return (passed | second, neither);
            case BinaryExpressionSyntax { Right: LiteralExpressionSyntax { Token.Value: bool value } } comparison
                when comparison.Kind() is SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression:
                return value == comparison.IsKind(SyntaxKind.EqualsExpression)
                    ? Branch(comparison.Left, reach)
                    : Swap(Branch(comparison.Left, reach));
            default:
                return Test(condition, reach);
        }
    }

    private static (Reach, Reach) Swap((Reach WhenTrue, Reach WhenFalse) outcome) => (outcome.WhenFalse, outcome.WhenTrue);
}
