using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

internal static class OperationExtensions
{
    // Named only by compilers newer than the one this is built on.
    private const OperationKind FunctionPointerInvocation = (OperationKind)0x78;
    private const OperationKind CollectionExpression = (OperationKind)0x7f;
    private const OperationKind Spread = (OperationKind)0x80;

    /// <summary>Looks through casts and parentheses, but not through a conversion that runs user code.</summary>
    public static IOperation Unwrap(this IOperation operation)
    {
        while (true)
        {
            if (operation is IConversionOperation { OperatorMethod: null } conversion)
                operation = conversion.Operand;
            else if (operation is IParenthesizedOperation parenthesized)
                operation = parenthesized.Operand;
            else
                return operation;
        }
    }

    /// <summary>The operation that uses this one's value, above any casts and <c>?.</c>.</summary>
    public static IOperation? Consumer(this IOperation operation)
    {
        while (operation.Parent is IConversionOperation { OperatorMethod: null } or IParenthesizedOperation
            || (operation.Parent is IConditionalAccessOperation access && access.WhenNotNull == operation))
        {
            operation = operation.Parent;
        }

        return operation.Parent;
    }

    /// <summary>The local, parameter, field or property that the operation names.</summary>
    public static ISymbol? Variable(this IOperation? operation)
    {
        while ((operation = operation?.Unwrap()) is IDeclarationExpressionOperation or IConditionalAccessInstanceOperation)
        {
            operation = operation is IDeclarationExpressionOperation declaration
                ? declaration.Expression
                : ((IConditionalAccessInstanceOperation)operation).Accessed();
        }

        return operation switch
        {
            ILocalReferenceOperation local => local.Local,
            IParameterReferenceOperation parameter => parameter.Parameter,
            IFieldReferenceOperation field => field.Field.OriginalDefinition,
            IPropertyReferenceOperation { Arguments.IsEmpty: true } property => property.Property.OriginalDefinition,
            _ => null,
        };
    }

    /// <summary>The variable that the operation's value is stored in, directly or as a branch of <c>?:</c>.</summary>
    public static ISymbol? StoredIn(this IOperation operation)
    {
        while (operation.Consumer() is IConditionalOperation { Type: not null } choice && choice.Condition.Unwrap() != operation)
            operation = choice;
        return operation.Consumer() switch
        {
            IVariableInitializerOperation { Parent: IVariableDeclaratorOperation declarator } => declarator.Symbol,
            IFieldInitializerOperation initializer => initializer.InitializedFields.FirstOrDefault(),
            IPropertyInitializerOperation initializer => initializer.InitializedProperties.FirstOrDefault(),
            ISimpleAssignmentOperation assignment => assignment.Target.Variable(),
            ICoalesceAssignmentOperation assignment => assignment.Target.Variable(),
            _ => null,
        };
    }

    /// <summary>What stands to the left of the <c>?.</c> that this placeholder belongs to.</summary>
    public static IOperation? Accessed(this IConditionalAccessInstanceOperation instance)
    {
        for (IOperation inner = instance; inner.Parent is { } outer; inner = outer)
        {
            if (outer is IConditionalAccessOperation access && access.WhenNotNull == inner)
                return access.Operation;
        }

        return null;
    }

    /// <summary>The method that a call, a construction or a property access runs.</summary>
    public static IMethodSymbol? Callee(this IOperation operation) => operation switch
    {
        IInvocationOperation call => call.TargetMethod,
        IObjectCreationOperation creation => creation.Constructor,
        IPropertyReferenceOperation property =>
            property.IsWritten() && property.Property.RefKind == RefKind.None ? property.Property.SetMethod : property.Property.GetMethod,
        _ => null,
    };

    /// <summary>The operator, conversion, event accessor or <c>Deconstruct</c> that runs with no call written.</summary>
    public static IMethodSymbol? HiddenCallee(this IOperation operation) => operation switch
    {
        IEventAssignmentOperation { EventReference: IEventReferenceOperation { Event: { } changed } } change =>
            change.Adds ? changed.AddMethod : changed.RemoveMethod,
        IDeconstructionAssignmentOperation { Target.Type: INamedTypeSymbol { IsTupleType: true } parts } deconstruction =>
            deconstruction.Value.Unwrap().Type?.AndBases()
                .SelectMany(type => type.GetMembers("Deconstruct"))
                .OfType<IMethodSymbol>()
                .FirstOrDefault(method => method.Parameters.Length == parts.TupleElements.Length),
        _ => operation.OperatorMethod(),
    };

    /// <summary>The method behind an operator or a conversion, unless that is one of the language's own types.</summary>
    public static IMethodSymbol? OperatorMethod(this IOperation operation)
    {
        IMethodSymbol? method = operation switch
        {
            IBinaryOperation binary => binary.OperatorMethod,
            IUnaryOperation unary => unary.OperatorMethod,
            IConversionOperation conversion => conversion.OperatorMethod,
            ICompoundAssignmentOperation compound => compound.OperatorMethod,
            IIncrementOrDecrementOperation step => step.OperatorMethod,
            _ => null,
        };
        return method is { ContainingType.SpecialType: SpecialType.None } ? method : null;
    }

    /// <summary>Whether an override can run in place of the callee. That is not so for <c>base.M()</c>.</summary>
    public static bool IsVirtualCall(this IOperation call) =>
        call is not IInvocationOperation { IsVirtual: false } && call.Instance()?.Syntax is not BaseExpressionSyntax;

    /// <summary>Whether it is the call, or the await, that ends a <c>using</c> in a flow graph.</summary>
    public static bool IsHiddenDisposal(this IOperation operation) => ((operation as IAwaitOperation)?.Operation ?? operation)
        is IInvocationOperation { IsImplicit: true, TargetMethod.Name: "Dispose" or "DisposeAsync" };

    public static bool IsFunctionPointerCall(this IOperation operation) => operation.Kind == FunctionPointerInvocation;

    public static bool IsCollectionExpression(this IOperation operation) => operation.Kind == CollectionExpression;

    /// <summary>Whether it is the <c>.. items</c> of a collection expression.</summary>
    public static bool IsSpread(this IOperation operation) => operation.Kind == Spread;

    /// <summary>Whether the argument is a cancellation token other than the one that never fires.</summary>
    public static bool CanCancel(this IArgumentOperation argument) =>
        argument.Parameter?.Type.IsNamed("Threading", "CancellationToken") == true
        && argument.Value.Unwrap() is not (IDefaultValueOperation
            or IPropertyReferenceOperation { Property.Name: "None" }
            or IObjectCreationOperation { Arguments.IsEmpty: true });

    public static ImmutableArray<IArgumentOperation> Arguments(this IOperation operation) => operation switch
    {
        IInvocationOperation call => call.Arguments,
        IObjectCreationOperation creation => creation.Arguments,
        IPropertyReferenceOperation property => property.Arguments,
        _ => ImmutableArray<IArgumentOperation>.Empty,
    };

    public static IOperation? Instance(this IOperation operation) =>
        operation is IInvocationOperation call ? call.Instance : (operation as IMemberReferenceOperation)?.Instance;

    public static bool IsWritten(this IOperation operation) =>
        operation.Parent is ISimpleAssignmentOperation assignment && assignment.Target == operation;

    /// <summary>Whether it is the target of <c>=</c>, or of the likes of <c>+=</c> and <c>++</c>.</summary>
    public static bool IsOverwritten(this IOperation operation) => operation.IsWritten()
        || operation.Parent is IIncrementOrDecrementOperation
        || (operation.Parent is ICompoundAssignmentOperation compound && compound.Target == operation);

    /// <summary>Whether a use of a variable can change it in any way.</summary>
    public static bool IsChanged(this IOperation use)
    {
        while (use.Parent is ITupleOperation or IDeclarationExpressionOperation)
            use = use.Parent;
        return use.Parent switch
        {
            IAssignmentOperation assignment => assignment.Target == use,
            IArgumentOperation argument => argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out,
            var other => other is IIncrementOrDecrementOperation or IAddressOfOperation,
        };
    }

    public static IEnumerable<IOperation> Ancestors(this IOperation operation)
    {
        for (IOperation? outer = operation.Parent; outer is not null; outer = outer.Parent)
            yield return outer;
    }

    /// <summary>The method, accessor, field or property whose code is this root operation.</summary>
    public static ISymbol? Owner(this IOperation root, CancellationToken cancel) => root switch
    {
        IFieldInitializerOperation field => field.InitializedFields.FirstOrDefault(),
        IPropertyInitializerOperation property => property.InitializedProperties.FirstOrDefault(),
        IBlockOperation =>
            root.SemanticModel?.GetEnclosingSymbol(root.Syntax.ChildNodes().FirstOrDefault()?.SpanStart ?? root.Syntax.SpanStart,
                cancel) is IMethodSymbol method
            ? method.MethodKind == MethodKind.AnonymousFunction ? method.ContainingSymbol : method
            : null,
        IMethodBodyBaseOperation => root.SemanticModel?.GetDeclaredSymbol(root.Syntax, cancel),
        _ => null,
    };

    /// <summary>The <c>await</c> that a task is given to, with or without <c>ConfigureAwait</c>.</summary>
    public static IAwaitOperation? Awaiting(this IOperation task)
    {
        while (task.Parent is IInvocationOperation { TargetMethod.Name: "ConfigureAwait" } adapter)
            task = adapter;
        return task.Parent as IAwaitOperation;
    }

    public static bool IsAwaited(this IOperation task) => task.Awaiting() is not null;

    /// <summary>
    /// Whether it is in a finally block that follows other code.
    /// The one of <c>try { } finally { … }</c> only holds off an abort.
    /// </summary>
    public static bool IsInCleanUp(this IOperation operation) => operation.AncestorsInFunction()
        .Any(outer => outer.Parent is ITryOperation { Body.Operations.IsEmpty: false } attempt && attempt.Finally == outer);

    public static bool CatchesAll(this ITryOperation attempt) => attempt.Catches.Any(clause => clause.Filter is null
        && (clause.ExceptionType.SpecialType == SpecialType.System_Object || clause.ExceptionType.IsNamed("System", "Exception")));

    public static bool IsInFinally(this IOperation operation) =>
        operation.AncestorsInFunction().Any(outer => outer.Parent is ITryOperation attempt && attempt.Finally == outer);

    public static IEnumerable<IOperation> AncestorsInFunction(this IOperation operation) =>
        operation.Ancestors().TakeWhile(outer => outer is not (IAnonymousFunctionOperation or ILocalFunctionOperation));

    /// <summary>The innermost lambda or local function around the operation.</summary>
    public static IOperation? EnclosingFunction(this IOperation operation)
    {
        IOperation? outer = operation.Parent;
        while (outer is not (null or IAnonymousFunctionOperation or ILocalFunctionOperation))
            outer = outer.Parent;
        return outer;
    }

    public static bool IsNull(this IOperation? value) => value?.Unwrap().ConstantValue is { HasValue: true, Value: null };

    /// <summary>A constant integer, enum, char or bool as a number.</summary>
    public static long? Number(this IOperation operation) => operation.ConstantValue is { HasValue: true, Value: var value }
        ? value switch
        {
            bool flag => flag ? 1 : 0,
            int or uint or short or ushort or byte or sbyte or char =>
                Convert.ToInt64(value, System.Globalization.CultureInfo.InvariantCulture),
            long number when number != long.MinValue => number,
            ulong number when number <= long.MaxValue => (long)number,
            _ => null,
        }
        : null;
}
