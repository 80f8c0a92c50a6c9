using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Tells where an iterator or a LINQ query is enumerated, as its code runs there and not where it is made.</summary>
internal sealed class LazySequences(ScopeAnalysis analysis, CancellationToken cancel)
{
    private const int MostSteps = 32;

    public static bool MayBeLazy(ITypeSymbol? type) => Sequences.MayBeLazy(type) || type?.Name == "IAsyncEnumerable";

    /// <summary>
    /// The call that enumerates a sequence in the same expression; for a <c>foreach</c> or a spread, what it goes
    /// through.
    /// </summary>
    public IOperation? EnumerationOf(IOperation sequence)
    {
        while (sequence.Consumer() is { } outer)
        {
            IOperation next = outer is IArgumentOperation { Parent: { } call } ? call : outer;
            if (!StaysLazy(next))
            {
                bool enumerates = analysis.Library.Of(next) is Behaviour.Collection or Behaviour.Waits || next.Callee()?.Name == "WhenAll";
                if (next != outer && enumerates)
                    return next;
                break;
            }

            sequence = next;
        }

        return sequence.Syntax.Parent is CommonForEachStatementSyntax || sequence.Consumer()?.IsSpread() == true ? sequence : null;
    }

    /// <summary>An event for each place that enumerates a local's sequence, or one that a callee has only put together.</summary>
    public IEnumerable<CallEvent> EnumerationsIn(Body body, Func<IOperation, IEnumerable<Situation>> situationsOf) =>
        from sequence in body.Operations
        where MayBeLazy(sequence.Type) && (sequence is ILocalReferenceOperation || analysis.Sources.Owns(sequence.Callee()))
        let end = EnumerationOf(sequence)
        where end is not null
        let functions = FunctionsBehind(sequence, body.Member).ToImmutableArray()
        where !functions.IsEmpty
        select new CallEvent(end.Syntax.GetLocation(), "foreach", situationsOf(end).ToImmutableArray())
        {
            Targets = ImmutableArray<IMethodSymbol>.Empty,
            Delegates = ImmutableArray<Handed>.Empty,
            Deferred = functions,
            Waiting = new TaskFates(analysis, cancel).OfResult(end).Waiting,
        };

    /// <summary>The iterators and lambdas that run when a local's sequence, or one that a member returns, is enumerated.</summary>
    private IEnumerable<IMethodSymbol> FunctionsBehind(IOperation sequence, Member member)
    {
        Queue<IOperation> pending = new(SourcesOf(sequence, member));
        for (int steps = 0; pending.Count > 0 && steps < MostSteps; steps++)
        {
            IOperation source = pending.Dequeue().Unwrap();
            IEnumerable<IMethodSymbol?> functions = StaysLazy(source)
                ? source.Arguments().Select(argument => Delegates.FunctionOf(argument.Value))
                : analysis.Dispatch.TargetsOf(source).Where(target => analysis.Sources.IsIterator(target, cancel));
            foreach (IMethodSymbol? function in functions.Where(analysis.Sources.Owns))
                yield return function!;
            foreach (IOperation earlier in SourcesOf(source, member))
                pending.Enqueue(earlier);
        }
    }

    private static bool StaysLazy(IOperation operation) =>
        operation is ITranslatedQueryOperation or IInvocationOperation { TargetMethod.Name: "WithCancellation" or "ConfigureAwait" }
        || Sequences.IsLazyQuery(operation);

    private IEnumerable<IOperation> SourcesOf(IOperation sequence, Member member)
    {
        IEnumerable<IOperation?> sources = sequence switch
        {
            ITranslatedQueryOperation query => [query.Operation],
            ILocalReferenceOperation local => [member.SoleValueOf(local.Local)],
            _ when StaysLazy(sequence) => sequence.Arguments().Select(argument => argument.Value),
            _ => analysis.Dispatch.TargetsOf(sequence).SelectMany(target => analysis.Sources.ResultsOf(target, cancel)),
        };
        return sources.OfType<IOperation>().Where(source => MayBeLazy(source.Unwrap().Type));
    }
}
