using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Tells where a body shows that a field holds a live transaction: it has just started one, tested for one or used it,
/// or is about to use it. A field that the body does not touch says nothing.
/// </summary>
internal sealed class FieldTransactions
{
    private readonly Transactions _transactions;
    private readonly List<(ISymbol Field, IOperation At, bool MayEnd)> _touches = [];

    public FieldTransactions(Body body)
    {
        _transactions = body.Member.Facts.Transactions;
        if (_transactions.IsEmpty)
            return;
        foreach (IOperation operation in body.Operations)
        {
            if (operation is IMemberReferenceOperation && _transactions.IsField(operation.Variable()))
                _touches.Add((operation.Variable()!, operation, Transactions.MayEnd(operation)));
            foreach ((ISymbol field, bool starts) in _transactions.ChangesBy(operation.Callee()))
                _touches.Add((field, operation, !starts));
        }
    }

    public bool IsEmpty => _touches.Count == 0;

    /// <param name="call">A call as it is written.</param>
    public IEnumerable<Held> At(IOperation call) =>
        from field in _touches.Select(touch => touch.Field).Distinct(SymbolEqualityComparer.Default)
        where _touches.Exists(touch => touch.Field.Is(field) && Shows(touch.At, touch.MayEnd, field, call))
        select new Held(field.Name, NeededUnder(field.VariableType()), null);

    private static bool IsDereferenced(IOperation use) =>
        use.Consumer() is (IMemberReferenceOperation or IInvocationOperation) and var member && member.Instance()?.Unwrap() == use;

    /// <summary>The largest piece of code around an operation that cannot run to its end without it.</summary>
    private static IOperation CertainWithin(IOperation operation)
    {
        while (operation.Parent is { } outer && !MaySkip(outer, operation))
            operation = outer;
        return operation;
    }

    private static bool MaySkip(IOperation outer, IOperation inner) => outer switch
    {
        IConditionalOperation choice => choice.Condition != inner,
        IConditionalAccessOperation access => access.Operation != inner,
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr } test =>
            test.LeftOperand != inner,
        ICoalesceOperation fallback => fallback.Value != inner,
        _ => outer is ILoopOperation or ISwitchOperation or ISwitchExpressionOperation or ITryOperation { Catches.IsEmpty: false },
    };

    /// <summary>The code that runs only if a use finds the field not null.</summary>
    private static IOperation? GuardedBy(IOperation use)
    {
        if (use.Consumer() is IConditionalAccessOperation access)
            return access.WhenNotNull;
        if (use.Consumer() is ICoalesceOperation fallback && fallback.WhenNull.Unwrap() is IThrowOperation)
            return CertainWithin(fallback);
        if (use.Consumer() is not { Parent: IConditionalOperation choice } test || IsTrueOfNull(test) is not { } isTrueOfNull)
            return null;

        (IOperation? whenNull, IOperation? otherwise) =
            isTrueOfNull ? (choice.WhenTrue, choice.WhenFalse) : (choice.WhenFalse, choice.WhenTrue);
        IOperation? last = whenNull is IBlockOperation block ? block.Operations.LastOrDefault() : whenNull;
        return otherwise ?? (last is IThrowOperation or IReturnOperation ? CertainWithin(choice) : null);
    }

    private static bool? IsTrueOfNull(IOperation test) => test switch
    {
        IBinaryOperation { RightOperand.ConstantValue: { HasValue: true, Value: null } } comparison =>
            comparison.OperatorKind == BinaryOperatorKind.Equals,
        IIsPatternOperation { Pattern: IConstantPatternOperation } => true,
        IIsPatternOperation { Pattern: INegatedPatternOperation { Pattern: IConstantPatternOperation } } => false,
        IIsPatternOperation { Pattern: IRecursivePatternOperation { PropertySubpatterns.IsEmpty: true } } => false,
        _ => null,
    };

    private static IOperation? StatementOf(IOperation operation) =>
        operation.Ancestors().Prepend(operation).FirstOrDefault(each => each.Parent is IBlockOperation);

    private Restriction NeededUnder(ITypeSymbol? type)
    {
        Restriction needed = Allocations.NeededUnder(type);
        PairOptions enough = needed == Restriction.NoIo ? PairOptions.NoIo : PairOptions.NoFs | PairOptions.NoIo;
        return (_transactions.ScopeOf(type) & enough) != 0 ? Restriction.None : needed;
    }

    private bool Shows(IOperation touch, bool mayEnd, ISymbol field, IOperation call)
    {
        SyntaxNode at = call.Syntax;
        if (touch.Syntax.SpanStart >= at.Span.End)
        {
            // A later statement of the same block would throw if there were none.
            IOperation? first = StatementOf(call), second = StatementOf(touch);
            return IsDereferenced(touch)
                && first is IExpressionStatementOperation or IVariableDeclarationGroupOperation or IUsingDeclarationOperation
                && second?.Parent == first.Parent
                && CertainWithin(touch).Syntax.Contains(at)
                && !_touches.Exists(other => other.Field.Is(field) && other.At != touch && !IsDereferenced(other.At)
                    && other.At.Syntax.Span.End > first.Syntax.SpanStart && other.At.Syntax.SpanStart < touch.Syntax.SpanStart);
        }

        IOperation done = Transactions.Starts(touch) ? touch.Parent! : touch;
        if (done.Syntax.Span.End > at.SpanStart && !(IsDereferenced(touch) && at.Contains(touch.Syntax)))
            return false;
        bool isLive = touch is IInvocationOperation || Transactions.Starts(touch) || IsDereferenced(touch);
        IOperation? stretch = isLive ? CertainWithin(touch) : GuardedBy(touch);
        bool isOnNullBranch = !isLive && touch.Consumer()?.Parent is IConditionalOperation choice
            && stretch?.Parent != choice && choice.Syntax.Contains(at);
        return !mayEnd && !isOnNullBranch && stretch?.Syntax.Contains(at) == true && !MayEndBetween(touch, at, field);
    }

    private bool MayEndBetween(IOperation touch, SyntaxNode call, ISymbol field) => _touches.Exists(other =>
        other.MayEnd
        && other.Field.Is(field)
        && other.At.Syntax.SpanStart > touch.Syntax.SpanStart
        && other.At.Syntax.SpanStart < call.SpanStart);
}
