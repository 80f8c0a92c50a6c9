using System.Collections.Concurrent;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>The services that all bodies of one compilation share.</summary>
internal sealed class ScopeAnalysis
{
    private readonly ConcurrentDictionary<SyntaxNode, Member> _members = new();

    public ScopeAnalysis(Compilation compilation, ImmutableArray<PairDefinition> pairs, CancellationToken cancel)
    {
        Sources = new(compilation);
        Types = new(Sources);
        Dispatch = new(Sources, Types);
        Table = new(Sources, pairs, LibraryUses.Of(compilation, cancel));
        Facts = new(Sources, Dispatch, Table, cancel);
        Halves = new(Table, Sources, Facts);
        Masks = new(Sources);
        Risks = new(Sources, Dispatch, Library, call => Table.HalvesOf(call).Count > 0);
        Endings = new(Sources, Library);
    }

    public Library Library { get; } = new();

    public SourceBodies Sources { get; }

    public DeclaredTypes Types { get; }

    public Dispatch Dispatch { get; }

    public PairTable Table { get; }

    public LibraryFacts Facts { get; }

    public HalfFinder Halves { get; }

    public FixedMasks Masks { get; }

    public Risks Risks { get; }

    public Endings Endings { get; }

    /// <summary>The member around an operation of another body. It is kept, as many callers may ask for it.</summary>
    public Member? MemberAround(IOperation operation, CancellationToken cancel)
    {
        IOperation root = operation.Ancestors().LastOrDefault() ?? operation;
        if (_members.TryGetValue(root.Syntax, out Member? member))
            return member;
        return root.Owner(cancel) is { } owner ? _members.GetOrAdd(root.Syntax, new Member(root, owner, Halves)) : null;
    }

    public Body? BodyOf(IMethodSymbol method, CancellationToken cancel)
    {
        Body? found = BodyOf(Sources.BodyOf(method, cancel), cancel);

        // The lambda of a query's clause has no syntax of its own, so its declaration leads to the member around it.
        return method.MethodKind == MethodKind.AnonymousFunction && found is { Parent: null } ? found.Member.BodyOf(method) : found;
    }

    public Body? BodyAt(SyntaxNode declaration, CancellationToken cancel) => BodyOf(Sources.OperationAt(declaration, cancel), cancel);

    /// <summary>The method's own body; for a constructor, its type's initializers and an unwritten base constructor's too.</summary>
    public IEnumerable<Body> BodiesOf(IMethodSymbol method, CancellationToken cancel)
    {
        for (IMethodSymbol? next = method; next is not null && Sources.Owns(next);)
        {
            Body? own = BodyOf(next, cancel);
            if (own is not null)
                yield return own;
            if (next.MethodKind != MethodKind.Constructor)
                break;
            foreach (IOperation initializer in Sources.InitializersOf(next.ContainingType, cancel))
            {
                if (MemberAround(initializer, cancel) is { } found)
                    yield return found.Root;
            }

            next = own is null ? Sources.BaseConstructorOf(next, cancel) : null;
        }
    }

    private Body? BodyOf(IOperation? code, CancellationToken cancel)
    {
        if (code is null || MemberAround(code, cancel) is not { } member)
            return null;
        return code is ILocalFunctionOperation or IAnonymousFunctionOperation
            ? member.Bodies.Find(body => body.Parent is not null && body.Operation.Syntax == code.Syntax)
            : member.Root;
    }
}
