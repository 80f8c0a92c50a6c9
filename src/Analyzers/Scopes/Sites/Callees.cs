using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Finds the summary that each call and each delegate of a body stands for.</summary>
internal sealed class Callees(BodySites sites, Surroundings around)
{
    private Member Member => sites.Member;

    /// <summary>What the operation runs before it completes. Null if that leaves all pairs as they were.</summary>
    public SummarisedCall? RunBy(IOperation call)
    {
        if (call.Callee() is not { } callee)
            return null;
        if (callee.MethodKind == MethodKind.DelegateInvoke)
        {
            SummarisedCall? invoked = OfDelegate(ValueOf(call.Instance()));
            return invoked is null ? null : invoked with { Operation = call, Arguments = call.Arguments() };
        }

        bool isHalf = around.Analysis.Table.HalvesOf(call).Count > 0;
        SummarisedCall? direct = isHalf ? null : Of(call, callee, call.Instance(), call.IsVirtualCall());
        return direct is null ? RunOnceBy(call, callee) : direct with { Arguments = call.Arguments() };
    }

    /// <summary>What a delegate would do, if the operation is one that is handed on rather than run there.</summary>
    public SummarisedCall? HandedOnAt(IOperation value)
    {
        bool isDelegate = value is IDelegateCreationOperation or ILocalReferenceOperation { Type.TypeKind: TypeKind.Delegate };
        if (!isDelegate || value.IsWritten() || OfDelegate(ValueOf(value)) is not { } function)
            return null;
        bool isRunHere = value.Consumer() switch
        {
            IInvocationOperation => true,
            IConditionalAccessOperation { WhenNotNull: IInvocationOperation } => true,
            IVariableInitializerOperation =>
                value is IDelegateCreationOperation && value.StoredIn() is { } local && Member.SoleValueOf(local) is not null,
            IArgumentOperation { Parent: { } call } => RunBy(call)?.Function.Is(function.Function) == true,
            _ => false,
        };
        return isRunHere ? null : function with { Operation = value };
    }

    private IOperation? ValueOf(IOperation? function) =>
        function.Variable() is ILocalSymbol local ? Member.SoleValueOf(local) : function;

    private SummarisedCall? OfDelegate(IOperation? value) => Delegates.Source(value) switch
    {
        IAnonymousFunctionOperation lambda => OfNested(value!, lambda.Symbol),
        IMethodReferenceOperation group => OfHalf(value!, group) ?? Of(value!, group.Method, group.Instance, group.IsVirtual),
        _ => null,
    };

    /// <summary><c>gate.Release</c> as a method group.</summary>
    private SummarisedCall? OfHalf(IOperation value, IMethodReferenceOperation group)
    {
        AccessPath self = new(group.Instance is null ? PathRoot.Unknown : PathRoot.This, ImmutableArray<ISymbol>.Empty);
        ImmutableArray<Change> changes = around.Analysis.Table.HalvesOf(group.Method, group.Instance?.Type)
            .Where(half => half.Role == Role.Close && !half.Pair.Has(PairOptions.Scope))
            .Select(half => new Change(ChangeKind.Closes, half.Pair, self))
            .ToImmutableArray();
        return changes.IsEmpty ? null : new(value, group.Method, Summary.Neutral with { Maybe = changes }) { Instance = group.Instance };
    }

    private SummarisedCall? OfNested(IOperation operation, IMethodSymbol function)
    {
        Body? body = Member.BodyOf(function);
        Summary summary = body is null || sites.Bodies.Contains(body) ? Summary.Neutral : around.SummaryOf(body);
        return summary.IsNeutral ? null : new(operation, body!.Method!, summary);
    }

    private SummarisedCall? Of(IOperation operation, IMethodSymbol callee, IOperation? instance, bool isVirtual)
    {
        if (callee.MethodKind == MethodKind.LocalFunction)
            return OfNested(operation, callee);
        return around.Summaries.MayHaveSummary(callee.SpelledName()) ? OfHelper(operation, callee, instance, isVirtual) : null;
    }

    private SummarisedCall? OfHelper(IOperation operation, IMethodSymbol callee, IOperation? instance, bool isVirtual)
    {
        IMethodSymbol[] targets = around.Analysis.Dispatch.TargetsOf(callee, instance?.Unwrap().Type, isVirtual);
        Summary[] summaries = Array.ConvertAll(targets, around.Summaries.Of);
        if (Array.TrueForAll(summaries, summary => summary.IsNeutral))
            return null;
        Summary all = summaries.Length == 1
            ? summaries[0]
            : (Summary.Neutral with { Maybe = summaries.SelectMany(each => each.AllChanges).ToImmutableArray() })
                .Blurred("it has several implementations");
        SummarisedCall call = new(operation, targets[0], all) { Instance = instance };
        if (!GuardTypes.IsDisposal(callee))
            return call;

        // A guard that was made here is followed by its token.
        return sites.Sites.Exists(open => open.Is(SiteTraits.ScopeObject) && call.IsOn(open.Variable)) ? null : call.Blurred("it disposes");
    }

    /// <summary>The lambda of <c>Run(() => …)</c>, where the callee does nothing to any pair but run it once.</summary>
    private SummarisedCall? RunOnceBy(IOperation call, IMethodSymbol callee)
    {
        foreach (IArgumentOperation argument in call.Arguments())
        {
            if (argument.Parameter?.Type.TypeKind != TypeKind.Delegate || OfDelegate(ValueOf(argument.Value)) is not { } function)
                continue;
            if (!RunsOnce(call, callee, argument.Parameter.Ordinal, function))
                continue;
            function = function with { Operation = call, HidesResult = !PassesResultOn(callee, argument.Parameter.Ordinal) };
            return function.HidesResult && NeedsResult(function.Summary)
                ? function.Blurred("its result does not reach the caller")
                : function;
        }

        return null;
    }

    private static bool NeedsResult(Summary summary) =>
        summary.Exact.Any(change => change.Carrier is Carrier.Result or Carrier.Guard)
        || summary.Outcomes.Where(outcome => !outcome.Throws).Select(outcome => outcome.Result).Distinct().Count() > 1;

    /// <summary>Whether the callee returns just what its delegate does. A library's method that starts one does.</summary>
    private bool PassesResultOn(IMethodSymbol callee, int ordinal)
    {
        if (!Member.Sources.Owns(callee))
            return true;
        if (callee.ReturnsVoid || around.Analysis.BodyOf(callee.OriginalDefinition, around.Cancel) is not { } body)
            return false;
        return body.Operations.OfType<IReturnOperation>()
            .Select(exit => exit.ReturnedValue.Variable() is ILocalSymbol local ? body.Member.SoleValueOf(local) : exit.ReturnedValue)
            .All(value => value is IInvocationOperation run && Delegates.IsInvocation(run) && body.OrdinalOf(run.Instance) == ordinal);
    }

    private bool RunsOnce(IOperation call, IMethodSymbol callee, int ordinal, SummarisedCall function)
    {
        if (around.Analysis.Library.Of(call) == Behaviour.Starts)
        {
            bool canBeSkipped = call.Arguments().Any(argument => argument.CanCancel());
            bool needsThisThread = function.Summary.AllChanges.Any(change => change.Pair.Has(PairOptions.Thread));
            bool isAwaitedWhole = call.IsAwaited() && call.Type?.Awaited().IsTask() != true;
            return isAwaitedWhole && !canBeSkipped && !needsThisThread;
        }

        return !callee.IsOverridable()
            && !function.Function.ReturnType.IsTask()
            && !function.Function.IsAsync
            && Member.Sources.Owns(callee)
            && (Delegates.UseOf(callee.OriginalDefinition, ordinal, Member.Sources, around.Cancel) & DelegateUse.RunsOnce) != 0;
    }
}
