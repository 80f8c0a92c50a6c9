using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace GfpScopes.Analyzers.Flow;

/// <summary>Appends the effects of an expression to the graph, in evaluation order, and gives its value.</summary>
internal sealed class ExpressionLowering
{
    private readonly IFlowClient _client;
    private readonly CallLowering _calls;

    public ExpressionLowering(GraphBuilder graph, IFlowClient client)
    {
        Graph = graph;
        _client = client;
        _calls = new(this, client);
        Conditions = new(this, client);
        Assignments = new(this, client);
    }

    public GraphBuilder Graph { get; }

    public ConditionLowering Conditions { get; }

    public AssignmentLowering Assignments { get; }

    private TermTable Terms => Graph.Terms;

    /// <summary>As <see cref="Lower"/>, for a value that is kept: a field or property gives its term.</summary>
    public Operand LowerValue(IOperation operation)
    {
        Operand value = Lower(operation);
        return value == Operand.Unknown && Terms.Resolve(operation).Variable() is not null && Terms.For(operation) is { } term
            ? new TermOperand(term)
            : value;
    }

    public Operand Lower(IOperation? operation)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (operation is null)
            return Operand.Unknown;
        if (operation is not IFlowCaptureReferenceOperation && Terms.ConstantOf(operation) is { } constant)
            return Operand.Literal(constant);
        if (_client.TryLower(operation, this) is { } special)
            return special;

        switch (operation)
        {
            case IExpressionStatementOperation statement:
                Lower(statement.Operation);
                return Operand.Unknown;
            case IConversionOperation { OperatorMethod: null } conversion:
                Operand converted = Lower(conversion.Operand);
                return conversion.IsTryCast && !conversion.Conversion.IsImplicit ? Operand.Unknown : converted;
            case ILocalReferenceOperation or IParameterReferenceOperation:
                return new TermOperand(Terms.For(operation.Variable()!));
            case IFlowCaptureOperation capture:
                Assignments.Capture(capture);
                return Operand.Unknown;
            case IFlowCaptureReferenceOperation reference:
                return new TermOperand(Terms.IsAlias(reference.Id) ? Terms.For(reference)! : Terms.For(reference.Id, reference.Type));
            case IFieldReferenceOperation field:
                Lower(field.Instance);
                return Operand.Unknown;
            case IAssignmentOperation or IIncrementOrDecrementOperation:
                return Assignments.Lower(operation);
            case IPropertyReferenceOperation { Property.Name: "Value", Instance: { } nullable } when nullable.Type.IsNullable():
                return LowerValue(nullable);
            case IInvocationOperation { TargetMethod.Name: "GetValueOrDefault", Instance: { } nullable, IsImplicit: true }
                when nullable.Type.IsNullable():
                return LowerValue(nullable);
            case IInvocationOperation { TargetMethod.Name: "GetValueOrDefault", Instance: { } nullable } when nullable.Type.IsNullable():
                return nullable.Type.WithoutNullable().IsBoolean() ? Operand.Unknown : LowerValue(nullable);
            case IInvocationOperation or IObjectCreationOperation or IPropertyReferenceOperation:
                return _calls.Lower(operation);
            case IAwaitOperation awaited:
                return LowerAwait(awaited);
            case IReturnOperation { Kind: OperationKind.YieldReturn } yielded:
                Escape(Lower(yielded.ReturnedValue), FlowEvent.Passed, yielded.Syntax);
                Graph.Raise(FlowEvent.Suspended, yielded.Syntax);
                Graph.MayThrow(yielded.Syntax, Risk.Likely, ExitKind.Abandoned);
                return Operand.Unknown;
            case IBinaryOperation or IUnaryOperation or IIsPatternOperation or IIsNullOperation when operation.Type.IsBoolean():
                Term truth = Terms.Temporary(operation.Type);
                Assignments.Store(truth, operation, null);
                return new TermOperand(truth);
            case IBinaryOperation binary:
                return LowerBinary(binary);
            case IUnaryOperation { OperatorKind: UnaryOperatorKind.BitwiseNegation } not
                when _client.FlagsDomain(not.Type) is { } flags:
                Operand negated = LowerValue(not.Operand);
                Operand allBits = Operand.Literal(IntSet.Of(flags.Max));
                return new FlagsOperand(BinaryOperatorKind.ExclusiveOr, negated, allBits, flags);
            case IUnaryOperation unary:
                return new ArithmeticOperand(Lower(unary.Operand), Operand.Unknown, 0);
            case IDefaultValueOperation:
                return Operand.Literal(IntSet.False);
            case INameOfOperation or IFlowAnonymousFunctionOperation or ICaughtExceptionOperation:
                return Operand.NotNull;
            default:
                return LowerOther(operation);
        }
    }

    /// <summary>Evaluates the receiver and the arguments of a call, and gives the arguments' values.</summary>
    public Operand[] LowerOperands(IOperation call)
    {
        Lower(call.Instance());
        ImmutableArray<IArgumentOperation> arguments = call.Arguments();
        Operand[] values = arguments.IsEmpty ? [] : new Operand[arguments.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = LowerValue(arguments[i].Value);
        return values;
    }

    /// <summary>Tells the client if a token leaves the body's own variables.</summary>
    public void Escape(Operand value, FlowEvent how, SyntaxNode syntax)
    {
        if (_client.HasTokens && value is not ConstantOperand)
            Graph.Raise(how, syntax, value);
    }

    /// <summary>Adds the exceptional edge of an operator, a conversion or a spread.</summary>
    public void LowerHiddenCall(IOperation operation)
    {
        if (Risks.IsHiddenCall(operation))
            Graph.MayThrow(operation);
    }

    public Operand Combine(BinaryOperatorKind kind, Operand left, Operand right, ITypeSymbol? type)
    {
        bool isBitwise = kind is BinaryOperatorKind.And or BinaryOperatorKind.Or or BinaryOperatorKind.ExclusiveOr;
        if (isBitwise && _client.FlagsDomain(type) is { } flags)
            return new FlagsOperand(kind, left, right, flags);
        if (type?.IsValueType != true)
            return Operand.Unknown;
        bool byOne = right is ConstantOperand { Value.Set: { Min: 1, Max: 1 } };
        int step = kind switch
        {
            BinaryOperatorKind.Add when byOne => 1,
            BinaryOperatorKind.Subtract when byOne => -1,
            _ => 0,
        };
        return new ArithmeticOperand(left, right, step)
        {
            Bitwise = kind is BinaryOperatorKind.And or BinaryOperatorKind.Or ? kind : BinaryOperatorKind.None,
        };
    }

    private Operand LowerBinary(IBinaryOperation binary)
    {
        // The compiler accepts chains of operators far longer than a stack is deep.
        Stack<IBinaryOperation> chain = new([binary]);
        while (chain.Peek().LeftOperand is IBinaryOperation { ConstantValue.HasValue: false } inner && !inner.Type.IsBoolean())
            chain.Push(inner);
        Operand value = LowerValue(chain.Peek().LeftOperand);
        foreach (IBinaryOperation each in chain)
        {
            value = Combine(each.OperatorKind, value, LowerValue(each.RightOperand), chain.Count > 32 ? null : each.Type);
            LowerHiddenCall(each);
        }

        return value;
    }

    private Operand LowerAwait(IAwaitOperation awaited)
    {
        IOperation task = awaited.Operation;
        while (task is IInvocationOperation { TargetMethod.Name: "ConfigureAwait", Instance: { } inner })
            task = inner;
        if (task is IInvocationOperation call && call.TargetMethod.IsAsync && _client.Inlines(call.TargetMethod))
            return Lower(task);

        Lower(awaited.Operation);
        Graph.Raise(FlowEvent.Suspended, awaited.Syntax);
        if (awaited.IsHiddenDisposal())
            Graph.MayThrow(awaited);
        else if (!SuppressesThrowing(awaited.Operation) && _client.MayFault(task))
            Graph.MayThrow(awaited.Syntax, Risk.Likeliest);
        return Operand.Unknown;
    }

    private static bool SuppressesThrowing(IOperation task)
    {
        const long SuppressThrowing = 2;
        return task is IInvocationOperation { TargetMethod.Name: "ConfigureAwait", Arguments: [{ Value: var options }] }
            && options.Type.IsNamed("Tasks", "ConfigureAwaitOptions")
            && (options.Number() & SuppressThrowing) == SuppressThrowing;
    }

    private Operand LowerOther(IOperation operation)
    {
        bool onlyReads = operation is IInterpolationOperation or IArrayElementReferenceOperation or IIsTypeOperation;
        foreach (IOperation child in operation.Children)
        {
            Operand value = Lower(child);
            if (!onlyReads)
                Escape(value, FlowEvent.Passed, child.Syntax);
        }

        LowerHiddenCall(operation);
        return operation is IArrayCreationOperation or IDelegateCreationOperation or IInstanceReferenceOperation
            ? Operand.NotNull
            : Operand.Unknown;
    }
}
