using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace GfpScopes.Analyzers.Flow;

/// <summary>Lowers every way of writing to a variable.</summary>
internal sealed class AssignmentLowering(ExpressionLowering lowering, IFlowClient client)
{
    private GraphBuilder Graph => lowering.Graph;

    private TermTable Terms => lowering.Graph.Terms;

    public Operand Lower(IOperation operation)
    {
        IOperation target = operation is IAssignmentOperation assignment
            ? assignment.Target
            : ((IIncrementOrDecrementOperation)operation).Target;
        if (operation is IDeconstructionAssignmentOperation deconstruction)
            return Deconstruct(deconstruction);

        Operand value;
        Term? before = null;
        if (operation is ISimpleAssignmentOperation simple)
        {
            if (target is IPropertyReferenceOperation)
                lowering.LowerOperands(target);
            else if (target is not (ILocalReferenceOperation or IParameterReferenceOperation))
                lowering.Lower(target);
            value = target.Type.IsBoolean() ? LowerTruth(simple.Value) : lowering.LowerValue(simple.Value);
        }
        else if (operation is ICompoundAssignmentOperation compound)
        {
            value = target.Type.IsBoolean()
                ? CombineTruth(compound)
                : lowering.Combine(compound.OperatorKind, lowering.LowerValue(target), lowering.LowerValue(compound.Value), target.Type);
        }
        else
        {
            BinaryOperatorKind kind = operation.Kind == OperationKind.Increment ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract;
            Operand old = lowering.LowerValue(target);
            if (operation is IIncrementOrDecrementOperation { IsPostfix: true, Parent: not IExpressionStatementOperation })
                Graph.Assign(before = Terms.Temporary(target.Type), old);
            value = lowering.Combine(kind, old, Operand.Literal(IntSet.True), target.Type);
        }

        lowering.LowerHiddenCall(operation);
        Term? term = Write(target, value);
        return (before ?? term) is { } result ? new TermOperand(result) : value;
    }

    public void Capture(IFlowCaptureOperation capture)
    {
        if (Terms.IsAlias(capture.Id))
            lowering.Lower(capture.Value);
        else
            Store(Terms.For(capture.Id, capture.Value.Type), capture.Value, null);
    }

    /// <summary>Evaluates into a term. A condition splits the path, so that the term stays tied to what it was computed from.</summary>
    public void Store(Term term, IOperation source, ISymbol? written)
    {
        if (!(source.Type.IsBoolean() || (source.Type.IsNullable() && source.Unwrap().Type.IsBoolean())) || source.ConstantValue.HasValue)
        {
            Graph.Assign(term, lowering.LowerValue(source), written);
            return;
        }

        Node whenTrue = GraphBuilder.Label(), whenFalse = GraphBuilder.Label(), end = GraphBuilder.Label();
        lowering.Conditions.Branch(source, whenTrue, whenFalse);
        foreach ((Node start, IntSet truth) in new[] { (whenTrue, IntSet.True), (whenFalse, IntSet.False) })
        {
            Graph.Cursor = start;
            Graph.Assign(term, Operand.Literal(truth), written);
            Graph.GoTo(end);
        }

        Graph.Cursor = end;
    }

    /// <summary>Writes a value to a target whose receiver has been evaluated, and gives the target's term.</summary>
    public Term? Write(IOperation target, Operand value)
    {
        target = Terms.Resolve(target);
        if (target is IDiscardOperation)
            return null;
        ISymbol? variable = target.Variable() ?? (target as IPropertyReferenceOperation)?.Property.OriginalDefinition;
        if (variable is not (ILocalSymbol { IsRef: false } or IParameterSymbol { RefKind: RefKind.None }))
            lowering.Escape(value, FlowEvent.Stored, target.Syntax);
        if (target is IPropertyReferenceOperation)
        {
            client.OnCall(target, [], Graph);
            if (!client.IsHarmless(target))
                Graph.MayThrow(target);
        }

        Term? term = Terms.For(target);
        Graph.Assign(term,
            variable is not null && client.IsWrittenElsewhere(variable) && value is ConstantOperand ? Operand.Unknown : value, variable);
        return term;
    }

    private Operand LowerTruth(IOperation source)
    {
        if (source.ConstantValue.HasValue)
            return lowering.Lower(source);
        Term truth = Terms.Temporary(source.Type);
        Store(truth, source, null);
        return new TermOperand(truth);
    }

    private FlagsOperand CombineTruth(ICompoundAssignmentOperation compound) =>
        new(compound.OperatorKind, lowering.LowerValue(compound.Target), LowerTruth(compound.Value), IntSet.Boolean);

    private Operand Deconstruct(IDeconstructionAssignmentOperation deconstruction)
    {
        List<(IOperation Target, Operand Value)> writes = [];
        Match(deconstruction.Target, deconstruction.Value);
        foreach ((IOperation target, Operand value) in writes)
            Write(target, value);
        return Operand.Unknown;

        void Match(IOperation target, IOperation? source)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            if ((target is IDeclarationExpressionOperation declaration ? declaration.Expression : target) is ITupleOperation targets)
            {
                ITupleOperation? sources = source?.Unwrap() as ITupleOperation;
                if (sources is null)
                    lowering.Lower(source);
                for (int i = 0; i < targets.Elements.Length; i++)
                    Match(targets.Elements[i], sources?.Elements.ElementAtOrDefault(i));
                return;
            }

            // All sources are read before any target is written.
            Term held = Terms.Temporary(target.Type);
            Graph.Assign(held, source is null ? Operand.Unknown : lowering.LowerValue(source));
            writes.Add((target, new TermOperand(held)));
        }
    }
}
