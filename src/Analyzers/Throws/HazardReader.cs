using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Throws;

/// <summary>Collects the hazards of one operation or one method. It binds no callee, but for what a sequence is.</summary>
internal sealed class HazardReader(Risks risks, CancellationToken cancel)
{
    private readonly List<IMethodSymbol> _callees = [];
    private readonly Stack<(IOperation Operation, Use Use)> _pending = new();
    private readonly HashSet<(IOperation, Use)> _seen = [];
    private IMethodSymbol? _method;
    private Risk _risk;

    /// <summary>What the code does with an operation that is yet to be read.</summary>
    private enum Use
    {
        /// <summary>Runs it, with its operands.</summary>
        Run,

        /// <summary>Invokes the delegate that it gives.</summary>
        Invoke,

        /// <summary>Enumerates the sequence that it gives.</summary>
        Enumerate,
    }

    private SourceBodies Sources => risks.Sources;

    /// <summary>The risk of what the language itself does.</summary>
    public static Risk OfBuiltIn(IOperation operation) => operation switch
    {
        IArrayCreationOperation creation when creation.DimensionSizes.Any(size => !size.IsImplicit) => Risk.Unlikely,
        IInvalidOperation or ITypeParameterObjectCreationOperation => Risk.Unlikely,
        IDynamicInvocationOperation or IDynamicMemberReferenceOperation => Risk.Likely,
        IDynamicIndexerAccessOperation or IDynamicObjectCreationOperation => Risk.Likely,
        _ => operation.IsFunctionPointerCall() ? Risk.Likelier : Risk.None,
    };

    public Hazards OfOperation(IOperation operation)
    {
        Read(operation);
        return Finish();
    }

    public Hazards OfMethod(IMethodSymbol method)
    {
        _method = method;
        IOperation? body = Sources.BodyOf(method, cancel);
        Queue(body is ILocalFunctionOperation function ? function.Body : body, Use.Run);
        if (method.MethodKind != MethodKind.Constructor)
            return Finish();

        foreach (IOperation initializer in Sources.InitializersOf(method.ContainingType, cancel))
            Queue(initializer, Use.Run);
        if (body is null && Sources.BaseConstructorOf(method, cancel) is { } inherited)
            Call(inherited, receiver: null);
        return Finish();
    }

    private Hazards Finish()
    {
        while (_pending.Count > 0)
        {
            (IOperation operation, Use use) = _pending.Pop();
            if (use == Use.Run)
                Run(operation);
            else if (use == Use.Invoke)
                Invoke(operation.Unwrap());
            else
                Enumerate(operation.Unwrap());
        }

        return new(_risk, _callees.Distinct<IMethodSymbol>(SymbolEqualityComparer.Default).ToImmutableArray());
    }

    /// <summary>Like a library's, a property in source is unlikely to throw outside I/O, unless it has a <c>throw</c> itself.</summary>
    private void Add(Risk risk)
    {
        bool isDoubtful = _method?.AssociatedSymbol is IPropertySymbol && risk is Risk.Likely or Risk.Likelier;
        _risk = Risks.Max(_risk, isDoubtful ? Risk.Unlikely : risk);
    }

    private void Queue(IOperation? operation, Use use)
    {
        if (operation is not null && (use == Use.Run || _seen.Add((operation, use))))
            _pending.Push((operation, use));
    }

    private void Run(IOperation operation)
    {
        if (operation is IAnonymousFunctionOperation or ILocalFunctionOperation or INameOfOperation)
            return;
        if (operation.Callee()?.IsDroppedFromRelease() == true)
            return;
        Read(operation);
        IOperation? shielded = operation is ITryOperation attempt && attempt.CatchesAll() && !ThrowRisk.Rethrows(attempt)
            ? attempt.Body
            : null;
        foreach (IOperation child in operation.Children.Where(child => child != shielded))
            Queue(child, Use.Run);
    }

    private void Read(IOperation operation)
    {
        Add(OfBuiltIn(operation));
        switch (operation)
        {
            case IThrowOperation thrown:
                _risk = Risks.Max(_risk, ThrowRisk.Of(thrown));
                break;
            case IAwaitOperation:
                Add(Risk.Likeliest);
                break;
            case IForEachLoopOperation loop:
                Queue(loop.Collection, Use.Enumerate);
                break;
            case IUsingOperation block:
                Dispose(block.Resources);
                break;
            case IUsingDeclarationOperation declaration:
                Dispose(declaration.DeclarationGroup);
                break;
            case IInvocationOperation or IObjectCreationOperation or IPropertyReferenceOperation:
                ReadCall(operation);
                break;
            case var _ when operation.IsSpread():
                Queue(operation.Children.FirstOrDefault(), Use.Enumerate);
                break;
            case var _ when operation.OperatorMethod() is { } method:
                Call(method, receiver: null);
                break;
        }
    }

    private void ReadCall(IOperation call)
    {
        if (risks.IsPairHalf(call))
        {
            Add(call.Arguments().Any(argument => argument.CanCancel()) ? Risk.Likely : Risk.None);
            return;
        }

        if (risks.IsHarmless(call))
            return;
        IMethodSymbol callee = call.Callee()!;
        if (Delegates.IsInvocation(call) && !Logging.IsGenerated(callee))
        {
            Queue(call.Instance(), Use.Invoke);
            return;
        }

        Call(callee, call.Instance()?.Unwrap().Type, call.IsVirtualCall());
        foreach (IArgumentOperation argument in call.Arguments().Where(each => IsRunBy(call, each)))
            Queue(argument.Value, Use.Invoke);
        bool isCollectionMember = !Sources.Owns(callee) && risks.Library.Of(call) == Behaviour.Collection;
        if (isCollectionMember && !Sequences.IsLazyQuery(call))
            UseArguments(call);
    }

    private bool IsRunBy(IOperation call, IArgumentOperation argument) =>
        argument.Parameter is { Type.TypeKind: TypeKind.Delegate } parameter
        && risks.Dispatch.TargetsOf(call).Any(target =>
            !target.IsAsync && (Delegates.UseOf(target, parameter.Ordinal, Sources, cancel) & DelegateUse.MayThrow) != 0);

    private void UseArguments(IOperation call)
    {
        foreach (IArgumentOperation argument in call.Arguments())
        {
            // To a List<Action>, a delegate is only an item.
            ITypeSymbol? type = argument.Parameter?.OriginalDefinition.Type;
            if (type?.TypeKind == TypeKind.Delegate)
                Queue(argument.Value, Use.Invoke);
            else if (Sequences.MayBeLazy(type))
                Queue(argument.Value, Use.Enumerate);
        }
    }

    private void Call(IMethodSymbol callee, ITypeSymbol? receiver, bool isVirtual = false)
    {
        Behaviour behaviour = risks.Library.Of(callee, receiver);
        if (callee.MethodKind == MethodKind.DelegateInvoke || Logging.IsGenerated(callee))
        {
            Add(Logging.IsGenerated(callee) ? Risk.Unlikely : Risk.Likelier);
            return;
        }

        IMethodSymbol[] targets = risks.Dispatch.TargetsOf(callee, receiver, isVirtual);
        foreach (IMethodSymbol target in targets.Where(target => !target.IsAsync && !Sources.IsIterator(target, cancel)))
        {
            if (target.IsExtern)
                Add(LibraryRisk.Of(target, behaviour));
            else
                _callees.Add(target);
        }

        bool mayBeOverridden = isVirtual && callee.IsOverridable() && receiver is not { IsSealed: true };
        if (targets.Length == 0 || (mayBeOverridden && AreOnlyPlaceholders(targets, receiver ?? callee.ContainingType)))
            Add(Sources.IsAutoAccessor(callee, cancel) && !mayBeOverridden ? Risk.None : LibraryRisk.Of(callee, behaviour));
    }

    /// <summary>An empty hook or a null object, in a type that others can extend, tells nothing of the real targets.</summary>
    private bool AreOnlyPlaceholders(IMethodSymbol[] targets, ITypeSymbol receiver) =>
        receiver.IsVisibleOutside() && targets.All(target => Sources.Declaration(target, cancel) switch
        {
            MethodDeclarationSyntax method => Sources.OperationAt(method, cancel).Descendants().All(DoesNothing),
            _ => false,
        });

    private static bool DoesNothing(IOperation operation) =>
        operation.ConstantValue.HasValue || operation is not (IInvocationOperation or IMemberReferenceOperation);

    private void Dispose(IOperation resources)
    {
        IEnumerable<ITypeSymbol?> types = resources is IVariableDeclarationGroupOperation group
            ? group.Declarations.SelectMany(each => each.Declarators)
                .SelectMany(variable => TypesBehind(variable.Symbol.Type, variable.GetVariableInitializer()?.Value))
            : TypesBehind(resources.Unwrap().Type, resources);
        foreach (ITypeSymbol type in types.OfType<ITypeSymbol>())
        {
            if (type.DisposeMethod() is { } dispose)
                Call(dispose, type, isVirtual: true);
        }
    }

    /// <summary>What a method really makes, if it hides that behind an interface.</summary>
    private IEnumerable<ITypeSymbol?> TypesBehind(ITypeSymbol? declared, IOperation? value) =>
        declared?.TypeKind == TypeKind.Interface
        && value?.Unwrap() is IInvocationOperation call
        && Sequences.OriginsOf(call, Sources, cancel) is { Count: > 0 } origins
        && origins.TrueForAll(origin => origin.Unwrap() is IObjectCreationOperation)
            ? origins.Select(origin => origin.Unwrap().Type)
            : [declared];

    private void Invoke(IOperation function)
    {
        function = (function as IConditionalAccessInstanceOperation)?.Accessed() ?? function;
        switch (function is IDelegateCreationOperation creation ? creation.Target : function)
        {
            // The caller knows what it passes, and is charged with that.
            case IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol owner }
                when owner.Definition().Is(_method?.Definition()):
                break;
            case ILocalReferenceOperation local when Sequences.OriginsOf(local, Sources, cancel) is { Count: > 0 } origins:
                origins.ForEach(origin => Queue(origin, Use.Invoke));
                break;
            case IAnonymousFunctionOperation lambda:
                Queue(lambda.Symbol.IsAsync ? null : lambda.Body, Use.Run);
                break;
            case IMethodReferenceOperation reference:
                Call(reference.Method, reference.Instance?.Unwrap().Type, reference.IsVirtual);
                break;
            default:
                Add(function.ConstantValue.HasValue ? Risk.None : Risk.Likelier);
                break;
        }
    }

    private void Enumerate(IOperation sequence)
    {
        if (sequence.Type is not { TypeKind: not TypeKind.Error } type)
            return;
        if (sequence.ConstantValue.HasValue || sequence.IsCollectionExpression())
            return;
        if (!Sequences.MayBeLazy(type))
        {
            EnumerateByType(type);
        }
        else if (Sequences.IsLazyQuery(sequence))
        {
            Add(Risk.Unlikely);
            UseArguments(sequence);
        }
        else if (sequence.Callee() is { } callee && !callee.IsOverridable() && Sources.IsIterator(callee, cancel))
        {
            _callees.Add(callee.OriginalDefinition);
        }
        else if (Sequences.OriginsOf(sequence, Sources, cancel) is { Count: > 0 } origins)
        {
            origins.ForEach(origin => Queue(origin, Use.Enumerate));
        }
        else
        {
            // The Values of an IReadOnlyDictionary are as much in memory as it is.
            bool isPartOfCollection = sequence is IPropertyReferenceOperation { Property.IsIndexer: false }
                && risks.Library.Of(sequence) == Behaviour.Collection;
            Add(isPartOfCollection ? Risk.Unlikely : Risk.Likely);
        }
    }

    private void EnumerateByType(ITypeSymbol type)
    {
        IMethodSymbol? start = type.MethodNamed(WellKnownMemberNames.GetEnumeratorMethodName);
        bool isPlain = type is IArrayTypeSymbol || type.SpecialType == SpecialType.System_String;
        if (isPlain || start is null)
            return;
        if (Sources.Owns(start) && !start.IsAbstract)
            _callees.Add(start.OriginalDefinition);
        else if (Library.OfType(type) != Behaviour.Collection)
            Add(Sequences.IsCollection(type) ? Risk.Unlikely : Risk.Likely);
        else if (!start.ReturnType.IsValueType)
            Add(Risk.Unlikely);
    }
}
