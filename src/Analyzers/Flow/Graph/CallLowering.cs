using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Flow;

/// <summary>Lowers a call, a construction or a property access that is nothing special to the client.</summary>
internal sealed class CallLowering(ExpressionLowering lowering, IFlowClient client)
{
    private GraphBuilder Graph => lowering.Graph;

    public Operand Lower(IOperation call)
    {
        IMethodSymbol? callee = call.Callee();
        ImmutableArray<IArgumentOperation> arguments = call.Arguments();

        // A Release build has neither the call nor its arguments, so they prove nothing and cannot throw.
        if (callee?.IsDroppedFromRelease() == true && !arguments.Any(IsFlags))
            return Operand.Unknown;
        if (call is IInvocationOperation && arguments is [{ Parameter: { } first } asserted, ..] && Endings.StopsIf(first) is { } stops)
            return LowerAssertion(call, asserted.Value, stops);

        // Wording a last message is part of ending the process.
        Ending ending = callee is null || call is IObjectCreationOperation ? Ending.Returns : client.EndingOf(callee);
        if (ending == Ending.EndsProcess)
        {
            Graph.GoTo(null);
            return Operand.Unknown;
        }

        Operand[] values = lowering.LowerOperands(call);
        client.OnCall(call, values, Graph);
        if (callee is { MethodKind: MethodKind.LocalFunction } && client.Inlines(callee))
            return Inline(callee.OriginalDefinition, arguments, values);

        for (int i = 0; i < values.Length; i++)
        {
            lowering.Escape(values[i], FlowEvent.Passed, arguments[i].Syntax);
            if (arguments[i].Parameter?.RefKind is RefKind.Ref or RefKind.Out && !call.IsImplicit)
                lowering.Assignments.Write(arguments[i].Value, Operand.Unknown);
        }

        switch (ending)
        {
            case Ending.Throws:
                Graph.Throw(call.Syntax, new(ExitKind.Throw));
                break;
            case Ending.LoopsForEver:
                Graph.MayThrow(call);
                Graph.GoTo(null);
                break;
            default:
                if (!client.IsHarmless(call))
                    Graph.MayThrow(call);
                break;
        }

        return call is IObjectCreationOperation ? Operand.NotNull : Operand.Unknown;
    }

    private bool IsFlags(IArgumentOperation argument) => client.FlagsDomain(argument.Parameter?.Type) is not null;

    private Operand LowerAssertion(IOperation call, IOperation condition, bool stops)
    {
        Node stopped = GraphBuilder.Label(), passed = GraphBuilder.Label();
        lowering.Conditions.Branch(condition, stops ? stopped : passed, stops ? passed : stopped);

        // A failed Trace.Assert ends the process.
        Graph.Cursor = stopped;
        if (!client.IsHarmless(call))
            Graph.Throw(call.Syntax, new(ExitKind.Exception));
        Graph.Cursor = passed;
        return Operand.Unknown;
    }

    private Operand Inline(IMethodSymbol function, ImmutableArray<IArgumentOperation> arguments, Operand[] values)
    {
        IParameterSymbol[] parameters = arguments.Select(argument => function.Parameters[argument.Parameter?.Ordinal ?? 0]).ToArray();
        for (int i = 0; i < values.Length; i++)
            Graph.Assign(Graph.Terms.For(parameters[i]), values[i], parameters[i]);
        Operand result = Graph.Inline(function);
        for (int i = 0; i < values.Length; i++)
        {
            if (parameters[i].RefKind is RefKind.Ref or RefKind.Out)
                lowering.Assignments.Write(arguments[i].Value, new TermOperand(Graph.Terms.For(parameters[i])));
        }

        return result;
    }
}
