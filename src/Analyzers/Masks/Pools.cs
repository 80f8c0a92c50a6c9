using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Masks;

/// <summary>A function that is registered as a shrinker.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Function">The lambda or method.</param>
/// <param name="Needs">The argument that gives its needs.</param>
internal sealed record DelegateShrinker(string Name, IMethodSymbol Function, IOperation Needs);

/// <summary>Where the reclaiming pools of a compilation go: behind which other types, and to which shrinkers. Immutable.</summary>
internal sealed class Pools
{
    private static readonly string[] PoolTypes = ["ReclaimingPool", "PooledStream", "PooledBufferWriter"];

    private readonly HashSet<SyntaxNode> _rents = [];
    private readonly HashSet<SyntaxNode> _harmless = [];

    private Pools()
    {
    }

    /// <param name="sources">The compilation.</param>
    /// <param name="dispatch">Its calls.</param>
    /// <param name="foreign">What other projects declare.</param>
    /// <param name="hasShrinkerTypes">Whether a shrinker interface is spelt.</param>
    /// <param name="cancel">Stops the search.</param>
    public Pools(SourceBodies sources, Dispatch dispatch, ISymbol[] foreign, bool hasShrinkerTypes, CancellationToken cancel)
    {
        Spread Follow(ISymbol[] holders, IOperation[] values) =>
            new Spread(sources, dispatch, cancel) { Carries = call => Library.RoleOf(call) == PoolRole.Carries }.From(holders, values);

        Usages usages = new(sources, cancel);
        SimpleNameSyntax[] spellings = [.. SpellingsOfType(usages)];
        ISymbol[] holders = [.. spellings.SelectMany(usages.DeclaredWith).Concat(foreign.Where(GivesPool))];
        IOperation[] made = [.. spellings.Select(name => ExpressionWith(name, sources, cancel)).OfType<IOperation>()];
        Spread all = Follow(holders, made);

        bool RentsWithoutMask(IOperation call) => Library.RoleOf(call) == PoolRole.Rents && !Allocations.TakesMask(call);
        _rents = [.. all.Calls.Where(RentsWithoutMask).Select(call => call.Syntax)];
        Mentions = [.. spellings.Concat(all.Names)];
        Shrinkers = [.. all.Calls.Where(Allocations.IsRegistration).SelectMany(call => ShrinkersOf(call, sources, cancel))];
        HasRegistration = all.Calls.Exists(Allocations.IsRegistration);
        MayReclaimInBackground = usages.Of(["BackgroundReclaim"]).Any(MayTurnOn);

        // In a project with no shrinker at all, the marks are ahead of the code, and are taken at their word.
        if (!hasShrinkerTypes && !HasRegistration)
            return;
        Origins origins = new(sources, cancel);
        foreach (ISymbol holder in all.Holders.Where(each => IsOnlyMadeInPlace(each, origins)))
        {
            Spread one = Follow([holder], []);
            bool mayGetShrinker = one.Escapes || one.Calls.Exists(Allocations.IsRegistration);
            if (!mayGetShrinker && one.Holders.TrueForAll(each => HasNoOther(each, holder, origins)))
                _harmless.UnionWith(one.Calls.Select(call => call.Syntax));
        }
    }

    public static Pools None { get; } = new();

    /// <summary>The names that may stand for a pool, or for something that rents from one.</summary>
    public IReadOnlyList<SyntaxNode> Mentions { get; } = [];

    public IReadOnlyList<DelegateShrinker> Shrinkers { get; } = [];

    /// <summary>Whether this project gives some pool a shrinker.</summary>
    public bool HasRegistration { get; }

    /// <summary>Whether shrinkers may run though no rent starts them.</summary>
    public bool MayReclaimInBackground { get; }

    /// <summary>Whether the call rents from a reclaiming pool that it knows by another type.</summary>
    public bool RentsThrough(IOperation call) => _rents.Contains(call.Syntax);

    /// <summary>Whether the call is on a pool that is seen to get no shrinker.</summary>
    public bool HasNoShrinker(IOperation call) => _harmless.Contains(call.Syntax);

    public bool IsShrinker(ISymbol function) =>
        Allocations.IsShrink(function) || Shrinkers.Any(shrinker => shrinker.Function.Is(function));

    private static IEnumerable<SimpleNameSyntax> SpellingsOfType(Usages usages)
    {
        SimpleNameSyntax[] direct = [.. usages.Of(PoolTypes)];
        IEnumerable<string> aliases = direct
            .Select(name => (name.Qualified().Parent as UsingDirectiveSyntax)?.Alias?.Name.Identifier.ValueText)
            .OfType<string>();
        return direct.Concat(usages.Of(aliases));
    }

    private static bool GivesPool(ISymbol member) => member is IMethodSymbol method
        ? method.MethodKind == MethodKind.Ordinary && Allocations.IsPool(method.ReturnType)
        : Allocations.IsPool(member.VariableType());

    /// <summary>The construction, cast or generic call that names the type, if it gives a pool.</summary>
    private static IOperation? ExpressionWith(SimpleNameSyntax name, SourceBodies sources, CancellationToken cancel)
    {
        SyntaxNode? expression = name.Ancestors()
            .FirstOrDefault(node => node is not (TypeSyntax or TypeArgumentListSyntax or MemberAccessExpressionSyntax));
        return expression is ExpressionSyntax && sources.OperationAt(expression, cancel) is { } value && Allocations.IsPool(value.Type)
            ? value
            : null;
    }

    private static bool MayTurnOn(SimpleNameSyntax option) =>
        option.Qualified().Parent is AssignmentExpressionSyntax { Right: not LiteralExpressionSyntax { Token.Value: false } };

    private static bool IsOnlyMadeInPlace(ISymbol holder, Origins origins) =>
        holder is IFieldSymbol or IPropertySymbol or ILocalSymbol
        && (holder is ILocalSymbol || !holder.IsVisibleOutside())
        && origins.GivenTo(holder).ToArray() is [_, ..] values
        && values.All(IsFreshPool);

    private static bool IsFreshPool(IOperation value) =>
        value is IObjectCreationOperation { Parent: not IArgumentOperation } && Allocations.IsPool(value.Type);

    /// <summary>Whether a variable that gets one pool is given no other.</summary>
    private static bool HasNoOther(ISymbol holder, ISymbol pool, Origins origins) =>
        origins.Behind(holder).All(each => each.Is(pool) || origins.Behind(each).Exists(pool.Is))
        && origins.Of(holder).All(value => !Allocations.IsPool(value.Type) || pool.Is(value.StoredIn()));

    private static IEnumerable<DelegateShrinker> ShrinkersOf(IOperation registration, SourceBodies sources, CancellationToken cancel)
    {
        IOperation? ArgumentFor(int ordinal) =>
            registration.Arguments().FirstOrDefault(argument => argument.Parameter?.Ordinal == ordinal)?.Value;

        if (ArgumentFor(1) is not { } needs || ArgumentFor(2) is not { } shrink)
            return [];
        IEnumerable<IOperation> values = shrink.Variable() is { } variable ? new Origins(sources, cancel).Of(variable) : [shrink];
        return
            from value in values
            let function = Delegates.FunctionOf(value.Parent as IDelegateCreationOperation ?? value)
            where sources.Owns(function)
            select new DelegateShrinker(ArgumentFor(0)?.ConstantValue.Value as string ?? function.DisplayName(), function, needs);
    }
}
