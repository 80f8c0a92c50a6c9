using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Reclaim;

/// <summary>
/// Finds the shortest chain of calls from a call to an allocation that can enter reclaim. Methods are summarised when
/// first reached and never again, without recursion, so cycles and very deep call graphs cost one visit each.
/// </summary>
internal sealed class ReclaimChains(ScopeAnalysis analysis, Dispatch dispatch)
{
    private const int NamesShown = 8;

    private readonly Dictionary<Question, Link> _solved = [];

    /// <summary>"LoadRun > NewFrame > Rent", or null if no such allocation can be reached without the scope it needs.</summary>
    public string? From(CallFacts call, CallPath path, Restriction needed, CancellationToken cancel)
    {
        lock (_solved)
        {
            Search search = new(analysis, dispatch, _solved, needed, cancel);
            Link start = new("");
            search.Follow(start, call, path);
            search.Solve(start);
            return start.Next is { } first ? Describe(first) : null;
        }
    }

    private static string Describe(Link first)
    {
        List<string> names = [];
        for (Link? link = first; link is not null && names.Count < NamesShown; link = link.Next)
            names.Add(link.Name);
        return string.Join(" > ", first.Distance < NamesShown ? names : [.. names.Take(NamesShown - 1), "…", first.Last]);
    }

    /// <summary>Can this method, given these arguments, allocate without this scope? If nobody waits for it, only up to its first await.</summary>
    private readonly record struct Question(IMethodSymbol Method, Restriction Needed, KnownArguments Arguments, bool StopsAtAwait);

    /// <summary>The answer to a question; or, at distance 0, the allocation itself.</summary>
    private sealed class Link(string name)
    {
        public string Name { get; } = name;

        public List<Link> Callees { get; } = [];

        public int Distance { get; set; } = int.MaxValue;

        public Link? Next { get; set; }

        public string Last { get; set; } = name;
    }

    /// <summary>One question's exploration. Nothing is kept from one that is cancelled.</summary>
    private sealed class Search(ScopeAnalysis analysis, Dispatch dispatch, Dictionary<Question, Link> solved, Restriction needed, CancellationToken cancel)
    {
        private readonly Dictionary<Question, Link> _found = [];
        private readonly Queue<Question> _pending = new();

        public void Follow(Link caller, CallFacts call, CallPath path)
        {
            if (path.Cover.Maybe >= needed || (call.Operation.Callee() ?? call.Operation.HiddenCallee()) is not { } callee)
                return;
            KnownArguments arguments = KnownArguments.Of(call, path);
            IMethodSymbol[] targets = dispatch.TargetsOf(call.Operation).ToArray();
            if (Allocations.UsesFullMask(call.Operation) || (targets.Length == 0 && Breaks(arguments)))
            {
                caller.Callees.Add(new(callee.DisplayName()) { Distance = 0 });
                return;
            }

            foreach (IMethodSymbol target in targets)
            {
                // An iterator runs when it is enumerated, which may be after the lock is released.
                if (!IsEnumeratedAtOnce(call.Operation) && target.ReturnType.Name is "IEnumerable" or "IAsyncEnumerable" or "IEnumerator"
                    && analysis.BodyOf(target, cancel) is { IsIterator: true })
                {
                    continue;
                }

                // A task that is returned from under the lock goes on without it. One that a callee returns may be awaited under it.
                SyntaxNode? user = call.Operation.Syntax.Parent;
                bool isLeft = user is ExpressionStatementSyntax or AssignmentExpressionSyntax or EqualsValueClauseSyntax || (user is ReturnStatementSyntax && caller.Name.Length == 0);
                caller.Callees.Add(LinkFor(new(target, needed, arguments, target.IsAsync && !call.Operation.IsAwaited() && isLeft)));
            }
        }

        public void Solve(Link start)
        {
            while (_pending.Count > 0)
            {
                cancel.ThrowIfCancellationRequested();
                Expand(_pending.Dequeue());
            }

            // Distances spread from the allocations back to the callers, nearest first.
            Link[] fresh = [start, .. _found.Values];
            ILookup<Link, Link> callers = fresh.SelectMany(link => link.Callees, (caller, callee) => (caller, callee)).ToLookup(edge => edge.callee, edge => edge.caller);
            Queue<Link> changed = new(callers.Select(group => group.Key).Where(link => link.Distance != int.MaxValue).OrderBy(link => link.Distance));
            while (changed.Count > 0)
            {
                Link callee = changed.Dequeue();
                foreach (Link caller in callers[callee].Where(caller => caller.Distance > callee.Distance + 1))
                {
                    caller.Distance = callee.Distance + 1;
                    changed.Enqueue(caller);
                }
            }

            foreach (Link link in fresh.Where(link => link.Distance is not (0 or int.MaxValue)).OrderBy(link => link.Distance))
            {
                link.Next = link.Callees.Find(callee => callee.Distance == link.Distance - 1);
                link.Last = link.Next.Last;
            }

            foreach (KeyValuePair<Question, Link> each in _found)
                solved[each.Key] = each.Value;
        }

        private static bool IsEnumeratedAtOnce(IOperation call) => call.Syntax.Parent is CommonForEachStatementSyntax
            || call.Consumer() is IArgumentOperation { Parent: IInvocationOperation { TargetMethod.Name: "ToList" or "ToArray" or "ToDictionary" or "ToHashSet" or "AddRange" or "Count" or "Sum" } };

        /// <summary>Whether a method that takes a mask obeys it itself, rather than passing it on.</summary>
        private static bool IsAllocator(Body? body) => body is null || (!body.Operations.Exists(Allocations.TakesMask) && !IsPredicate(body))
            || body.Operations.Exists(operation => operation.Callee() is { Name: "Apply", ContainingType.Name: "Memalloc" });

        private static bool IsPredicate(Body body) =>
            body.Owner is IMethodSymbol { IsStatic: true } method && method.ReturnType.IsBoolean() && !body.Operations.Exists(operation => operation.Callee() is { Name: not "HasFlag" } || operation is IArrayCreationOperation);

        private bool Breaks(KnownArguments arguments) => arguments.Masks.Any(mask => MaskBits.Breaks(mask, needed));

        private Link LinkFor(Question question)
        {
            if (!solved.TryGetValue(question, out Link? link) && !_found.TryGetValue(question, out link))
            {
                _found[question] = link = new(question.Method.DisplayName());
                _pending.Enqueue(question);
            }

            return link;
        }

        private void Expand(Question question)
        {
            Link link = _found[question];
            Body[] bodies = analysis.BodiesOf(question.Method, cancel).ToArray();
            Body? own = Array.Find(bodies, body => body.Owner is IMethodSymbol);
            if (Breaks(question.Arguments) && question.Method.MethodKind != MethodKind.Constructor && IsAllocator(own) && own?.Halves.Exists(use => use.Half.Pair.IsReclaimScope) != true)
            {
                link.Distance = 0;
                return;
            }

            foreach (Body body in bodies)
            {
                int end = question.StopsAtAwait ? body.Operations.Find(operation => operation is IAwaitOperation)?.Syntax.Span.End ?? int.MaxValue : int.MaxValue;
                foreach (CallFacts call in analysis.CallsOf(body, cancel, question.Arguments.For(body)).Where(call => call.Operation.Syntax.SpanStart < end))
                {
                    // A callee may drop its caller's lock for a while.
                    foreach (CallPath path in call.Paths.Where(path => !path.Dropped.Any(close => CriticalSections.Of(close, body.Member).Needs != Restriction.None)))
                        Follow(link, call, path);
                }
            }
        }
    }
}
