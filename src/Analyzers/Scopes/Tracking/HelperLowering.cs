using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Writes a helper's outcomes into the path graph, as a branch for each.</summary>
/// <param name="applied">The call.</param>
/// <param name="arguments">The values of its arguments, in the order of <see cref="SummarisedCall.Arguments"/>.</param>
/// <param name="body">The body that makes the call.</param>
/// <param name="lowering">Takes the nodes.</param>
internal sealed class HelperLowering(AppliedCall applied, Operand[] arguments, Body body, ExpressionLowering lowering)
{
    private GraphBuilder Graph => lowering.Graph;

    private SummarisedCall Call => applied.Call;

    private SyntaxNode Syntax => Call.Operation.Syntax;

    public Operand Lower()
    {
        EscapeArguments();
        Term result = Graph.Terms.Temporary();
        Node end = GraphBuilder.Label();
        foreach (AppliedOutcome each in applied.Cases)
        {
            Node others = Graph.Fork();
            if (Enter(each))
            {
                Finish(each, result);
                Graph.GoTo(end);
            }

            Graph.Cursor = others;
        }

        Graph.Cursor = end;
        return new TermOperand(result);
    }

    /// <summary>A token that is passed for anything but a close is out of this body's hands.</summary>
    private void EscapeArguments()
    {
        IEnumerable<Site> sites = applied.Cases.SelectMany(each => each.Events).OfType<Site>();
        for (int index = 0; index < Call.Arguments.Length; index++)
        {
            if (!sites.Any(site => site.Argument == Call.Arguments[index]))
                lowering.Escape(arguments[index], FlowEvent.Passed, Syntax);
        }
    }

    /// <returns>Whether the path goes on after the call.</returns>
    private bool Enter(AppliedOutcome each)
    {
        Outcome outcome = each.Outcome;
        foreach (ParameterValue given in outcome.Given)
        {
            if (Call.ArgumentAt(given.Ordinal) is { Type.IsValueType: true, ConstantValue.HasValue: false } argument
                && argument.Variable() is not null)
                lowering.Conditions.Assume(Graph.Terms.For(argument), given.Set, Syntax);
        }

        if (outcome.GivesUpBy is { } ordinal && body.OrdinalOf(Call.ArgumentAt(ordinal)) is { } own)
            Graph.Raise(new GaveUp(own), Syntax);
        foreach (PairEvent change in each.Events)
            Graph.Raise(change, Syntax, change is Site { IsOpen: false } close && close.Is(SiteTraits.HasToken) ? [TokenOf(close)] : []);
        WriteFlags(outcome, each.Events.OfType<Site>());
        if (outcome.Throws)
            Graph.MayThrow(Syntax, outcome.Risk);
        return !outcome.Throws;
    }

    private Operand TokenOf(Site close) =>
        close.TokenPath is { } path ? new TermOperand(TermOf(path)) : arguments[Call.Arguments.IndexOf(close.Argument!)];

    private Term TermOf(AccessPath path) => Graph.Terms.For(path.Variable, path.Root == PathRoot.This, path.Members);

    private void WriteFlags(Outcome outcome, IEnumerable<Site> halves)
    {
        foreach (IArgumentOperation argument in Call.Arguments.Where(each => each.Parameter?.RefKind is RefKind.Ref or RefKind.Out))
        {
            if (halves.Any(half => half.Argument == argument && half.Is(SiteTraits.KeepsToken)))
                continue;
            ParameterValue[] known = [.. outcome.Flags.Where(flag => flag.Ordinal == argument.Parameter!.Ordinal)];
            if (known.Length > 0)
                lowering.Assignments.Write(argument.Value, Operand.Literal(known[0].Set));
            else if (!outcome.Throws && argument.Value.Type?.IsValueType != false)
                lowering.Assignments.Write(argument.Value, Operand.Unknown);
        }
    }

    private void Finish(AppliedOutcome each, Term result)
    {
        IntSet set = Call.HidesResult ? IntSet.All : each.Outcome.Result;
        if (set.Equals(IntSet.All) && GivesObjectWithOpen(each))
            set = IntSet.NotNull;
        Graph.Assign(result, set.Min == set.Max ? Operand.Literal(set) : new ConstantOperand(new(set)));
        foreach (Site open in each.Events.OfType<Site>().Where(site => site.IsOpen))
        {
            // The open went through this object, so a later null test of it cannot skip the close.
            if (open.Through is { Type.IsReferenceType: true } root && root.Variable() is not null)
                lowering.Conditions.Assume(Graph.Terms.For(root), IntSet.NotNull, Syntax);
            if (open.Is(SiteTraits.HasToken))
                WriteToken(open, result);
        }
    }

    /// <summary>What a pool gives with its slot is not null, so a later null test of it cannot skip the close.</summary>
    private bool GivesObjectWithOpen(AppliedOutcome each) =>
        applied.Completion.Type is { IsReferenceType: true, NullableAnnotation: not NullableAnnotation.Annotated }
        && each.Events.Exists(change => change is Site { IsOpen: true });

    private void WriteToken(Site open, Term result)
    {
        IntSet values = open.Pair.Has(PairOptions.Strict) && !open.Is(SiteTraits.ScopeObject) ? IntSet.Positive : IntSet.NotNull;
        Term token = open.TokenPath is null && open.Argument is null ? result : Graph.Terms.Temporary();
        Graph.Assign(token, new ConstantOperand(new(values, Origin.Token, open)));
        if (open.Argument is { } argument)
        {
            lowering.Assignments.Write(argument.Value, new TermOperand(token));
        }
        else if (open.TokenPath is { } path)
        {
            if (!path.Members.IsEmpty)
                lowering.Escape(new TermOperand(token), FlowEvent.Stored, Syntax);
            Graph.Assign(TermOf(path), new TermOperand(token), path.Holder);
        }
    }
}
