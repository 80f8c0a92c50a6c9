using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Puts the access paths of any frame in the terms of the root, so that locks along a chain can be compared.</summary>
internal sealed class Objects(LockClasses classes, BackPointers pointers)
{
    /// <summary>The path as the root names it. Members are kept even where the object that they start at is lost.</summary>
    public static AccessPath InRoot(Frame frame, AccessPath path) => Resolve(frame, path, null);

    /// <summary>Whether it is in an object that the chain has just made, and that no other thread has.</summary>
    public static bool IsInNewObject(Frame frame, AccessPath path)
    {
        while (true)
        {
            if (path.Variable is ILocalSymbol local)
                return frame.Body.Member.SoleValueOf(local)?.Unwrap() is IObjectCreationOperation && IsPartOfIt(path, frame);
            bool isThisNew = frame.Body.Method?.MethodKind == MethodKind.Constructor
                || frame.Receiver?.Value.Unwrap() is IObjectCreationOperation;
            if (path.Root == PathRoot.This && isThisNew)
                return IsPartOfIt(path, frame);
            if (Lift(frame, path, null) is not var (caller, lifted))
                return false;
            (frame, path) = (caller, lifted);
        }
    }

    public ISymbol? ClassOf(Frame frame, AccessPath path)
    {
        while (true)
        {
            if (classes.Among(path.Members) is { } member)
                return member;
            if (path is { Root: PathRoot.This, Members.IsEmpty: true })
                return frame.Body.Owner.ContainingType;
            if (Lift(frame, path, null) is not var (caller, lifted))
                return path.Variable as IParameterSymbol;
            (frame, path) = (caller, lifted);
        }
    }

    /// <summary>Whether the path starts at a variable, or at an object that the root has no name for.</summary>
    public bool IsLost(Frame frame, AccessPath path) =>
        InRoot(frame, path).Root is not (PathRoot.This or PathRoot.Static)
        && Resolve(frame, path, pointers) is not { Root: PathRoot.This, Members.Length: 1 };

    public bool AreSame(Frame first, AccessPath one, Frame second, AccessPath other) =>
        AreSame(InRoot(first, one), InRoot(second, other)) || AreSame(Resolve(first, one, pointers), Resolve(second, other, pointers));

    public static bool AreSame(AccessPath one, AccessPath other) =>
        one.Root != PathRoot.Unknown && one.Equals(other) && !one.Members.Any(member => member is ITypeSymbol or IMethodSymbol);

    /// <summary>A new object may still be given a lock that others have.</summary>
    private static bool IsPartOfIt(AccessPath path, Frame frame) => path.Members.Length <= 1
        || path.Members.All(member => frame.Body.Member.Sources.ValueOf(member, default) is BaseObjectCreationExpressionSyntax);

    private static AccessPath Resolve(Frame frame, AccessPath path, BackPointers? pointers)
    {
        while (true)
        {
            path = pointers?.Shorten(frame, path) ?? path;
            if (Lift(frame, path, pointers) is not var (caller, lifted))
                break;
            (frame, path) = (caller, lifted);
        }

        return frame.Caller is null || path.Root == PathRoot.Static ? path : Frame.Unknown.Then(path.Members);
    }

    /// <summary>The same object as a frame nearer the root names it, if one does.</summary>
    private static (Frame, AccessPath)? Lift(Frame frame, AccessPath path, BackPointers? pointers)
    {
        bool isShared = path.Root == PathRoot.This || (path.Variable is { } variable && !frame.Body.Declares(variable));
        if (isShared && frame.Closure is { } closure)
            return (closure, path);
        if (path.Root == PathRoot.This && frame.Handler is not null)
            return pointers?.SubscriberOf(frame) is var (raiser, subscriber) ? (raiser, subscriber.Then(path.Members)) : null;
        if ((path.Root == PathRoot.This ? frame.Receiver : frame.ArgumentFor(path.Variable)) is not { } given)
            return null;
        AccessPath? named = pointers is null ? given.Frame.Steps.Sites.Paths.Of(given.Value) : BackPointers.PathWithElements(given);
        return (given.Frame, (named ?? Frame.Unknown).Then(path.Members));
    }
}
