using System.Collections.Concurrent;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>
/// Sees that <c>_taxis[i]._depot</c> is <c>this</c>, where every taxi is made with <c>new Taxi(this)</c>. In its paths,
/// a type stands for some element of that type, and a method for the object that has subscribed with that method.
/// </summary>
/// <param name="sources">The compilation.</param>
/// <param name="owners">What all requests have learnt of which members point back.</param>
/// <param name="cancel">Stops the request.</param>
internal sealed class BackPointers(SourceBodies sources, ConcurrentDictionary<ISymbol, ITypeSymbol?> owners, CancellationToken cancel)
{
    private const int MostSteps = 8;

    private readonly Dictionary<ISymbol, Handler> _handlers = new(SymbolEqualityComparer.Default);

    /// <summary>The path of an expression. That of an element is the path of where it was taken from, and then its type.</summary>
    public static AccessPath? PathWithElements(Bound bound)
    {
        ImmutableArray<ISymbol> tail = ImmutableArray<ISymbol>.Empty;
        IOperation? value = bound.Value.Unwrap();
        for (int steps = 0; steps < MostSteps && value is not null; steps++, value = TakenFrom(value, bound.Frame)?.Unwrap())
        {
            AccessPath? path = bound.Frame.Steps.Sites.Paths.Of(value);
            if (path is { Root: PathRoot.This or PathRoot.Static } or { Variable: IParameterSymbol })
                return path.Then(tail);
            if (value is IObjectCreationOperation)
                return null;
            if ((value is IMemberReferenceOperation && value.Variable() is { } member ? member : value.Type) is { } step)
                tail = tail.Insert(0, step);
        }

        return null;
    }

    /// <summary>The path with each round trip through a back-pointer left out.</summary>
    public AccessPath Shorten(Frame frame, AccessPath path)
    {
        for (int index = 0; index < path.Members.Length - 1; index++)
        {
            if (OwnerAt(path, index) is not { } owner)
                continue;

            // The members that stay lead to the nearest owner above the part.
            int kept = Math.Max(index - 1, 0);
            while (kept > 0 && !IsA(path.Members[kept - 1], owner))
                kept--;
            if (kept > 0 || StartsAt(owner, frame, path, index))
            {
                bool isOfArgument = kept == 0 && !(index > 0 && IsA(path.Variable, owner));
                AccessPath start = isOfArgument ? new(PathRoot.This, path.Members) : path;
                path = start with { Members = path.Members.RemoveRange(kept, index + 1 - kept) };
                index = kept - 1;
            }
        }

        return path;
    }

    /// <summary>The object that a handler runs on, as the frame that raises the event, or one of its callers, names it.</summary>
    public (Frame, AccessPath)? SubscriberOf(Frame frame)
    {
        Handler handler = frame.Handler!;
        if (frame.Receiver is not { } raiser)
        {
            // Every instance has subscribed to a static event.
            Frame? subscriber = frame.Caller!.Stack.FirstOrDefault(each => !each.Body.Owner.IsStatic && IsA(each.ThisType, handler.Type));
            return subscriber is null ? null : (subscriber, new(PathRoot.This, ImmutableArray<ISymbol>.Empty));
        }

        if (PathWithElements(raiser) is not { } path)
            return null;
        if (handler.Argument is null && Outline.LeftOf(handler.Subscription) is null or InstanceExpressionSyntax)
            return (raiser.Frame, path);
        _handlers[frame.Body.Owner] = handler;
        return (raiser.Frame, path.Then(ImmutableArray.Create(frame.Body.Owner)));
    }

    private static bool IsA(ISymbol? holder, ITypeSymbol owner) =>
        (holder as ITypeSymbol ?? holder?.VariableType()) is { } type && type.AndBases().Any(each => each.OriginalDefinition.Is(owner));

    /// <summary>Whether the start of the path is the owner. A part that is passed to an owner's method is taken to be its own.</summary>
    private static bool StartsAt(ITypeSymbol owner, Frame frame, AccessPath path, int index) => path.Root switch
    {
        PathRoot.This => index > 0 && IsA(frame.ThisType, owner),
        PathRoot.Variable when IsA(path.Variable, owner) => index > 0,
        PathRoot.Variable => frame.Caller is null && !frame.Body.Owner.IsStatic && IsA(frame.ThisType, owner),
        _ => false,
    };

    private static IOperation? TakenFrom(IOperation value, Frame frame) => value switch
    {
        ILocalReferenceOperation local => frame.Body.Member.SoleValueOf(local.Local) ?? GivenBy(local, frame),
        IArrayElementReferenceOperation element => element.ArrayReference,
        IConditionalAccessInstanceOperation instance => instance.Accessed(),
        IInvocationOperation { TargetMethod.IsExtensionMethod: true } query => query.Arguments[0].Value,
        IAwaitOperation awaited => awaited.Operation,
        _ => value.Instance(),
    };

    /// <summary>The sequence of a loop variable, or the object whose method sets an <c>out</c> variable.</summary>
    private static IOperation? GivenBy(ILocalReferenceOperation use, Frame frame) =>
        use.Ancestors().OfType<IForEachLoopOperation>().FirstOrDefault(loop => loop.Locals.Any(use.Local.Is))?.Collection
        ?? frame.Body.Member.UsesOf(use.Local)
            .Select(each => (each.Parent is IDeclarationExpressionOperation declared ? declared : each).Parent)
            .OfType<IArgumentOperation>()
            .FirstOrDefault(argument => argument.Parameter?.RefKind == RefKind.Out)?.Parent?.Instance();

    private ITypeSymbol? OwnerAt(AccessPath path, int index)
    {
        ISymbol member = path.Members[index];
        ISymbol? part = index == 0 ? null : path.Members[index - 1];
        if (member is IMethodSymbol)
            return _handlers.TryGetValue(member, out Handler? handler) && MayBeSubscribedTo(part, handler) ? handler.Type : null;
        if (member is ITypeSymbol || owners.GetOrAdd(member, OwnerOf) is not { } owner)
            return null;

        // Among the nodes of one type, a neighbour's parent is not this node.
        bool isNeighbour = IsA(member.ContainingType, owner) && part is not (null or ITypeSymbol)
            && sources.ValueOf(part, cancel) is not BaseObjectCreationExpressionSyntax;
        return isNeighbour ? null : owner;
    }

    /// <summary>A handler that is added to the event of one field is not run by that of another.</summary>
    private static bool MayBeSubscribedTo(ISymbol? part, Handler handler) =>
        part is not (IFieldSymbol or IPropertySymbol)
        || Outline.LeftOf(handler.Subscription).LastName()?.Identifier.ValueText is not { } name
        || name == part.Name
        || handler.Type.GetMembers(name).IsEmpty;

    /// <summary>The one type whose <c>this</c> is all that a member is ever given.</summary>
    private ITypeSymbol? OwnerOf(ISymbol member)
    {
        if (member.IsStatic || member.VariableType() is not { IsReferenceType: true } type || !sources.Owns(type))
            return null;
        Origins origins = new(sources, cancel);
        List<ISymbol> behind = [member];
        ITypeSymbol? owner = null;
        for (int next = 0; next < behind.Count; next++)
        {
            bool isGiven = false;
            foreach (IOperation given in origins.GivenTo(behind[next]))
            {
                isGiven = true;
                if (given.Variable() is { } source && behind.Count < MostSteps)
                    behind.AddRange(behind.Exists(source.Is) ? [] : [source]);
                else if (given is not IInstanceReferenceOperation { Type.OriginalDefinition: { } self } || !(owner ??= self).Is(self))
                    return null;
            }

            if (!isGiven)
                return null;
        }

        return owner;
    }
}
