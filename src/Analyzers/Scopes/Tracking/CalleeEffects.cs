using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

[Flags]
internal enum Effect
{
    None = 0,

    /// <summary>May leave the pair open.</summary>
    Opens = 1,

    /// <summary>May close a pair that it did not open.</summary>
    Closes = 2,
}

/// <summary>
/// Tells what code outside a body may do to its pairs. It goes by names alone and binds nothing,
/// which is enough because its answers only ever silence a warning.
/// </summary>
internal sealed class CalleeEffects(BodySites sites, ForeignEffects foreign, CancellationToken cancel)
{
    private const int MaxDepth = 3;

    private readonly Dictionary<IOperation, (Resource, Effect)[]> _calls = [];
    private readonly Dictionary<(ISymbol, Resource, int), Effect> _effects = [];
    private readonly Dictionary<ISymbol, SimpleNameSyntax[]> _names = new(SymbolEqualityComparer.Default);
    private readonly Resource[] _resources = sites.Resources.Where(resource => !resource.Pair.IsSilent).ToArray();
    private readonly Dictionary<(ISymbol, Pair), bool> _mentions = [];

    private SourceBodies Sources => sites.Member.Sources;

    public (Resource Resource, Effect Effect)[] Of(IOperation call)
    {
        if (!_calls.TryGetValue(call, out (Resource, Effect)[]? effects))
        {
            _calls[call] = effects = _resources.Select(resource => (resource, Of(call, resource))).Where(each => each.Item2 != Effect.None).ToArray();
        }

        return effects;
    }

    /// <summary>Whether some member of the type, or of one nested in it, closes the pair without opening it.</summary>
    public bool HasCloser(ITypeSymbol? type, Resource resource) => type is not null && type.AndBases()
        .Where(Sources.Owns)
        .SelectMany(each => each.OriginalDefinition.AllTypes())
        .SelectMany(each => each.GetMembers())
        .Any(member => IsCloser(member, resource));

    /// <summary>Whether a member of any type names the field or property that holds the lock, and closes it without opening it.</summary>
    public bool HasCloserAnywhere(Resource resource)
    {
        if (resource.Receiver.Variable() is not ((IFieldSymbol or IPropertySymbol) and { DeclaredAccessibility: not Accessibility.Private } holder))
            return false;
        NameIndex name = new([holder.Name]), close = new(resource.Pair.Definitions.Select(line => line.Close.Member));
        return Sources.Compilation.SyntaxTrees.Select(tree => tree.GetRoot(cancel))
            .Where(root => name.IsAnyIn(root, cancel) && close.IsAnyIn(root, cancel))
            .SelectMany(root => root.DescendantNodes(node => node is not BaseMethodDeclarationSyntax).OfType<BaseMethodDeclarationSyntax>())
            .Where(method => name.IsAnyIn(method, cancel) && close.IsAnyIn(method, cancel) && Sources.ReferencesTo(holder, method, cancel).Any())
            .Any(method => IsCloser(Sources.ModelFor(method).GetDeclaredSymbol(method, cancel), resource));
    }

    private bool IsCloser(ISymbol? member, Resource resource) =>
        member is IMethodSymbol && !member.Is(sites.Member.Root.Owner) && Of(member, resource, MaxDepth) == Effect.Closes;

    /// <summary>Whether the body can skip its opens on request, and another member opens the pair and leaves it to this one to close.</summary>
    public bool IsRelayedHere(Resource resource)
    {
        ISymbol callee = sites.Body.Owner;
        return resource.Opens.TrueForAll(open => Relay.CanBeSkipped(open.Syntax, callee, resource.Closes.Select(close => close.Syntax)))
            && callee.ContainingType.GetMembers().OfType<IMethodSymbol>().Where(caller => !caller.Is(callee)).Any(caller =>
                NamesIn(caller).Any(name => name.Identifier.ValueText == callee.Name && Relay.IsLastStep(name, Halves(caller, resource.Pair.OpensWith), Halves(caller, resource.Pair.ClosesWith))));

        SyntaxNode[] Halves(ISymbol caller, Func<string, bool> isHalf) => [.. NamesIn(caller).Where(name => isHalf(name.Identifier.ValueText) && !IsOtherReceiver(name, caller, resource))];
    }

    private static string? LastName(SyntaxNode? expression) => expression switch
    {
        SimpleNameSyntax name => name.Identifier.ValueText,
        MemberAccessExpressionSyntax access => access.Name.Identifier.ValueText,
        _ => null,
    };

    private Effect Of(IOperation call, Resource resource)
    {
        IMethodSymbol? callee = (call as IMethodReferenceOperation)?.Method ?? call.Callee();
        if (callee is null)
            return Effect.None;

        // Disposing ends most pairs with their object, but a lock that can be abandoned outlives its handle.
        if (callee.Name is "Dispose" or "Close" && IsReceiver(call.Instance(), resource))
            return resource.Pair.CanBeAbandoned ? Effect.None : Effect.Closes;
        if (call is IMethodReferenceOperation && resource.Pair.ClosesWith(callee.Name))
            return Effect.Closes;

        // What is made from a lock and can be disposed is there to release it.
        bool isGiven = call.Arguments().Any(argument => IsReceiver(argument.Value, resource));
        if (isGiven && resource.Pair.Has(PairOptions.Lock) && call.Type.IsDisposable() && !call.Type.IsTask() && resource.Receiver is not IInstanceReferenceOperation)
            return Effect.Closes;
        if (call is IObjectCreationOperation && !call.Type.Is(sites.Body.Owner.ContainingType) && HasCloser(call.Type, resource))
            return Effect.Closes;
        return Sources.Owns(callee) ? Of(callee.OriginalDefinition, resource, 1) : foreign.Of(call, callee, resource);
    }

    private static bool IsReceiver(IOperation? operation, Resource resource) => resource.Receiver.Variable() is { } receiver && receiver.Is(operation.Variable());

    private Effect Of(ISymbol member, Resource resource, int depth)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (!Mentions(member, resource.Pair, depth))
            return Effect.None;
        if (_effects.TryGetValue((member, resource, depth), out Effect effect))
            return effect;

        List<SimpleNameSyntax> opens = [], closes = [];
        Effect inner = Effect.None;
        foreach (SimpleNameSyntax name in NamesIn(member))
        {
            string text = name.Identifier.ValueText;
            bool isSetting = resource.Pair.Has(PairOptions.Value);
            if (resource.Pair.ClosesWith(text) && (!isSetting || IsUsedAsWrite(name)) && !IsOtherReceiver(name, member, resource))
                closes.Add(name);
            else if (resource.Pair.OpensWith(text) && !IsMask(name) && !IsOtherReceiver(name, member, resource))
                opens.Add(name);
            else if (depth < MaxDepth)
                inner |= Siblings(name, member).Aggregate(Effect.None, (all, sibling) => all | Of(sibling, resource, depth + 1));
        }

        bool isGuarded = closes.Exists(close => close.Ancestors().TakeWhile(node => node is not (IfStatementSyntax or AnonymousFunctionExpressionSyntax)).Any(node => node is FinallyClauseSyntax));
        effect = (opens.Count, closes.Count) switch
        {
            (0, 0) => inner,
            (0, _) => (inner & Effect.Opens) != 0 && isGuarded ? Effect.None : Effect.Closes | inner,
            _ when resource.Pair.Has(PairOptions.Value) => Effect.None,
            (_, 0) => Effect.Opens | inner,
            _ when closes[0].SpanStart < opens[0].SpanStart => Effect.Opens | Effect.Closes,
            _ when opens.TrueForAll(open => Relay.CanBeSkipped(open, member, closes)) => Effect.Closes,
            _ => isGuarded ? Effect.None : Effect.Opens,
        };
        return _effects[(member, resource, depth)] = effect;
    }

    /// <summary>A quick test that is the same for every receiver, so that a body with many locks reads each callee once.</summary>
    private bool Mentions(ISymbol member, Pair pair, int depth)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (_resources.Length < 4)
            return true;
        if (!_mentions.TryGetValue((member, pair), out bool mentions))
        {
            _mentions[(member, pair)] = true;
            _mentions[(member, pair)] = mentions = NamesIn(member).Any(name => pair.OpensWith(name.Identifier.ValueText) || pair.ClosesWith(name.Identifier.ValueText)
                || Siblings(name, member).Any(sibling => depth >= MaxDepth || Mentions(sibling, pair, depth + 1)));
        }

        return mentions;
    }

    private IEnumerable<ISymbol> Siblings(SimpleNameSyntax name, ISymbol member) =>
        name.Parent is InvocationExpressionSyntax or MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax or BaseExpressionSyntax, Parent: InvocationExpressionSyntax }
            ? member.ContainingType.AndBases().Where(Sources.Owns).SelectMany(type => type.OriginalDefinition.GetMembers(name.Identifier.ValueText)).Where(sibling => !sibling.Is(member))
            : [];

    /// <summary><c>Gfp.NoFs</c> shares its name with the method that opens the scope.</summary>
    private static bool IsMask(SimpleNameSyntax name) => name.Parent is MemberAccessExpressionSyntax access && LastName(access.Expression) == "Gfp";

    private static bool IsUsedAsWrite(SimpleNameSyntax name)
    {
        SyntaxNode use = name.Parent is MemberAccessExpressionSyntax access ? access : name;
        return use.Parent is InvocationExpressionSyntax || (use.Parent is AssignmentExpressionSyntax assignment && assignment.Left == use);
    }

    /// <summary>Whether the half is plainly called on another field of the type that the resource's own field belongs to.</summary>
    private static bool IsOtherReceiver(SimpleNameSyntax name, ISymbol member, Resource resource)
    {
        if (resource.Receiver.Variable() is not { } field || field is not (IFieldSymbol or IPropertySymbol) || name.Parent is not MemberAccessExpressionSyntax access)
            return false;
        string?[] receivers = [LastName(access.Expression), LastName((access.Parent as InvocationExpressionSyntax)?.ArgumentList.Arguments.FirstOrDefault()?.Expression)];
        return !receivers.Contains(field.Name) && member.ContainingType.OriginalDefinition.Is(field.ContainingType.OriginalDefinition)
            && receivers.Any(receiver => receiver is not null && field.ContainingType.GetMembers(receiver).Any(other => other is IFieldSymbol));
    }

    private SimpleNameSyntax[] NamesIn(ISymbol member)
    {
        if (!_names.TryGetValue(member, out SimpleNameSyntax[]? names))
        {
            SyntaxNode? declaration = Sources.Declaration(member, cancel);
            _names[member] = names = declaration is null or TypeDeclarationSyntax or CompilationUnitSyntax ? [] : declaration.DescendantNodes().OfType<SimpleNameSyntax>().ToArray();
        }

        return names;
    }
}
