using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>Code other than the pair's halves, with where it runs and what has run before it.</summary>
internal sealed record Step(SyntaxNode Node, int Position, Footprint Footprint)
{
    /// <summary>Whether the compiler writes it, as it does a disposal.</summary>
    public bool IsHidden { get; init; }

    public Reach Reach { get; set; }
}

/// <summary>
/// Tells, for one use of a pair, which code runs while it is open and which after each close. The analyzer proves
/// that a fixed pair is balanced; this shows that the fix moves no code into the pair or out of it.
/// </summary>
internal sealed class HalfFlow : StatementWalker
{
    /// <summary>Each close has a bit of a <see cref="Reach"/>.</summary>
    public const int MostCloses = 60;

    private readonly PairUse _use;
    private readonly StatementSyntax? _afterOpening;
    private readonly bool _followsExceptions;
    private readonly Dictionary<StatementSyntax, Reach> _entries = [];
    private readonly Dictionary<StatementSyntax, Reach> _ends = [];
    private readonly Dictionary<(SyntaxNode, bool Hidden), Step> _steps = [];

    /// <param name="use">The halves to follow.</param>
    /// <param name="afterOpening">A statement before which the pair has been opened, unless a condition skipped that.</param>
    /// <param name="followsExceptions">Whether anything but a throw statement can throw.</param>
    public HalfFlow(PairUse use, StatementSyntax? afterOpening = null, bool followsExceptions = true)
    {
        _followsExceptions = followsExceptions;
        _use = use;
        _afterOpening = afterOpening;
        StatementSyntax outermost = use.Opens[0].Syntax.Ancestors()
            .TakeWhile(node => !Syntax.IsFunction(node))
            .OfType<StatementSyntax>()
            .Last();
        AtExit = Walk(StatementRange.Of(outermost).Siblings);
    }

    /// <summary>At a return or the end of the body.</summary>
    public Reach AtExit { get; }

    public IEnumerable<Step> Steps => _steps.Values;

    /// <summary>Every statement, in source order.</summary>
    public IEnumerable<StatementSyntax> Statements =>
        _entries.Keys.OrderBy(statement => statement.SpanStart).ThenByDescending(statement => statement.Span.Length);

    /// <summary>The variable in which an open that can fail leaves its result.</summary>
    public static ISymbol? ResultOf(Site open, SemanticModel model) =>
        (open.Operation as IInvocationOperation)?.Arguments.FirstOrDefault(argument =>
            argument.Parameter is { RefKind: RefKind.Ref, Type.SpecialType: SpecialType.System_Boolean })
            is { Value: ILocalReferenceOperation taken }
            ? taken.Local
            : !open.Is(SiteTraits.CanFail) ? null : PairUse.Outcome(open.Syntax).Parent switch
            {
                EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax declarator } => model.GetDeclaredSymbol(declarator),
                AssignmentExpressionSyntax { RawKind: (int)SyntaxKind.SimpleAssignmentExpression } assignment =>
                    model.GetSymbolInfo(assignment.Left).Symbol as ILocalSymbol,
                _ => null,
            };

    public Reach Before(StatementSyntax statement) => _entries.TryGetValue(statement, out Reach reach) ? reach : Reach.Nothing;

    public Reach AtEndOf(StatementSyntax statement) =>
        _ends.TryGetValue(statement, out Reach reach) ? reach : Reach.Nothing;

    public Reach Before(Site half) => Before(Syntax.StatementOf(half.Syntax)!);

    public Reach After(Site close) => Reach.ClosedBy(_use.Closes.IndexOf(close));

    /// <summary>Whether the condition is true exactly when the pair is open.</summary>
    public bool TellsIfOpen(ExpressionSyntax condition) =>
        _use.IsHeldTest(condition)
        || (condition is IdentifierNameSyntax && _use.Model.GetSymbolInfo(condition).Symbol is ILocalSymbol local
            && _use.Opens.Any(open => SymbolEqualityComparer.Default.Equals(ResultOf(open, _use.Model), local)));

    protected override Reach Enter(StatementSyntax statement, Reach reach)
    {
        _use.Context.Cancellation.ThrowIfCancellationRequested();
        if (statement == _afterOpening && reach.MayBeOpen && reach != Reach.Open)
            reach = Reach.Open | Reach.Skipped;
        _entries[statement] = Before(statement) | reach;
        return reach;
    }

    protected override Reach Leave(StatementSyntax statement, Reach reach)
    {
        _ends[statement] = AtEndOf(statement) | reach;
        return reach;
    }

    protected override Reach Run(SyntaxNode code, Reach reach)
    {
        // What follows a second close still follows the first, which is the one that has ended the pair.
        if (_use.Closes.FirstOrDefault(close => code.Span.Contains(close.Syntax.Span)) is { } closing)
            return reach.Then(After(closing) | reach.Without(Reach.Start | Reach.Skipped | Reach.Open));
        if (_use.Opens.FirstOrDefault(open => code.Span.Contains(open.Syntax.Span)) is { } opening)
        {
            if (_followsExceptions && opening.Is(SiteTraits.CanThrow))
                Throw(reach);
            return reach.Then(opening.Is(SiteTraits.CanFail) ? Reach.Open | Reach.Skipped : Reach.Open);
        }

        if (!_steps.TryGetValue((code, false), out Step? step))
            _steps[(code, false)] = step = new Step(code, code.SpanStart, Footprints.Of(code, _use.Model));
        Record(step, reach);
        return reach;
    }

    protected override void RunHidden(SyntaxNode owner, int position, Reach reach)
    {
        if (!_steps.TryGetValue((owner, true), out Step? step))
            _steps[(owner, true)] = step = new Step(owner, position, Footprint.RunsCode) { IsHidden = true };
        Record(step, reach);
    }

    protected override (Reach WhenTrue, Reach WhenFalse) Test(ExpressionSyntax condition, Reach reach)
    {
        if (TellsIfOpen(condition))
            return (reach.Without(Reach.Skipped | Reach.Start), reach.Without(Reach.Open));
        reach = Run(condition, reach);
        return _use.Opens.Any(open =>
            open.Is(SiteTraits.CanFail) && Syntax.WithoutParentheses((ExpressionSyntax)PairUse.Outcome(open.Syntax)) == condition)
            ? (reach.Without(Reach.Skipped), reach.Without(Reach.Open))
            : (reach, reach);
    }

    private void Record(Step step, Reach reach)
    {
        step.Reach |= reach;

        // Even arithmetic on locals can throw into a catch clause. A bare jump or a copy cannot.
        if (_followsExceptions
            && (step.Footprint != Footprint.Local
                || step.Node.DescendantNodesAndSelf()
                    .Any(node => node is BinaryExpressionSyntax or CastExpressionSyntax or MemberAccessExpressionSyntax)))
            Throw(reach);
    }
}
