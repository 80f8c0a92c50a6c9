using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Writes an open, a close or a test of a pair into the path graph, with a branch for each way that it can go.</summary>
internal sealed class HalfLowering(Body body, ExpressionLowering lowering)
{
    private GraphBuilder Graph => lowering.Graph;

    public Operand Lower(Query query, IOperation operation)
    {
        Term answer = Graph.Terms.Temporary(operation.Type);
        Node end = GraphBuilder.Label(), otherwise = Graph.Fork();
        Answer(true);
        Graph.Cursor = otherwise;
        Answer(false);
        Graph.Cursor = end;
        return new TermOperand(answer);

        void Answer(bool isOpen)
        {
            // What the body neither opens nor closes gives the same answer each time.
            if (query.Resource.Opens.Count + query.Resource.Closes.Count == 0)
            {
                Term? wasOpen = Graph.Terms.ForRelation("open", operation);
                lowering.Conditions.Assume(wasOpen, isOpen ? IntSet.True : IntSet.False, operation.Syntax);
            }

            Graph.Raise(new Answered(query.Resource, isOpen), operation.Syntax);
            Graph.Assign(answer, new ConstantOperand(new(isOpen == query.IsTrueWhenOpen ? IntSet.Positive : IntSet.False)));
            Graph.GoTo(end);
        }
    }

    /// <param name="halves">Those that take effect at one operation.</param>
    /// <param name="operation">The graph's copy of it.</param>
    /// <param name="arguments">The values of its arguments.</param>
    public Operand Lower(IEnumerable<Site> halves, IOperation operation, Operand[] arguments)
    {
        Operand result = Operand.Unknown;
        foreach (Site site in halves)
        {
            // The graph has its own copy of each operation; an awaited half's arguments are read from the original.
            int index = site.Argument is null ? -1 : site.Operation.Arguments().IndexOf(site.Argument);
            bool hasCopy = index >= 0 && site.Completion == site.Operation;
            IOperation? argument = hasCopy ? operation.Arguments()[index].Value : index < 0 ? null : site.Argument!.Value;
            if (site.IsOpen)
                result = LowerOpen(site, argument);
            else if (!site.Is(SiteTraits.HasToken))
                Graph.Raise(site, site.Syntax);
            else
                Graph.Raise(site, site.Syntax, hasCopy ? arguments[index] : TermOf(argument ?? operation.Instance()!));
        }

        return result;
    }

    private Operand TermOf(IOperation variable) => Graph.Terms.For(variable) is { } term ? new TermOperand(term) : Operand.Unknown;

    private TermOperand LowerOpen(Site site, IOperation? argument)
    {
        Term result = Graph.Terms.Temporary();
        Node end = GraphBuilder.Label();
        bool givesFlag = argument?.Type.IsBoolean() == true;
        if (site.Is(SiteTraits.CanThrow))
        {
            Node waited = Graph.Fork();
            GiveUpBy(site.Limits.Token ?? site.Limits.Timeout);
            Graph.MayThrow(site.Syntax, Risk.Likelier);
            Graph.Cursor = waited;
        }

        if (site.Is(SiteTraits.CanFail))
        {
            Node succeeded = Graph.Fork();
            GiveUpBy(site.Limits.Timeout);
            Report(Operand.Literal(IntSet.False));
            Graph.GoTo(end);
            Graph.Cursor = succeeded;
        }

        Graph.Raise(site, site.Syntax);

        // The open went through its receiver, so a later null test of that cannot skip the close.
        if (!site.Pair.IsSilent && site.Operation.Instance() is { Type.IsReferenceType: true } receiver && receiver.Variable() is not null)
            lowering.Conditions.Assume(Graph.Terms.For(receiver), IntSet.NotNull, site.Syntax);
        if (site.Pair.Definitions.Find(line => line.AcquiredOn is not null) is { } acquiring
            && Graph.CatchNamed(acquiring.AcquiredOn!) is { } exception)
        {
            Node returned = Graph.Fork();
            Graph.Throw(site.Syntax, new(ExitKind.Exception, exception, IsExact: true));
            Graph.Cursor = returned;
        }

        if (site.Is(SiteTraits.HasToken))
        {
            IntSet values = site.Pair.Has(PairOptions.Strict) ? IntSet.Positive : IntSet.NotNull;
            Graph.Assign(result, new ConstantOperand(new(values, Origin.Token, site)));
            if ((givesFlag ? null : argument) is { } target)
                lowering.Assignments.Write(target, new TermOperand(result));
        }

        if (!site.Is(SiteTraits.HasToken) || argument is not null)
            Report(site.Is(SiteTraits.CanFail | SiteTraits.AlwaysSucceeds) ? Operand.Literal(IntSet.True) : Operand.Unknown);
        Graph.GoTo(end);
        Graph.Cursor = end;
        return new(result);

        void GiveUpBy(IOperation? limit)
        {
            if (body.OrdinalOf(limit) is { } ordinal)
                Graph.Raise(new GaveUp(ordinal), site.Syntax);
        }

        void Report(Operand success)
        {
            Graph.Assign(result, success);
            if (givesFlag)
                lowering.Assignments.Write(argument!, success);
        }
    }
}
