namespace GfpScopes.Analyzers.Symbols;

internal static class OperationExtensions
{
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
    public static ISymbol? Variable(this IOperation? operation) => operation?.Unwrap() switch
    {
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        IFieldReferenceOperation field => field.Field.OriginalDefinition,
        IPropertyReferenceOperation { Arguments.IsEmpty: true } property => property.Property.OriginalDefinition,
        IDeclarationExpressionOperation declaration => declaration.Expression.Variable(),
        IConditionalAccessInstanceOperation instance => instance.Accessed().Variable(),
        _ => null,
    };

    /// <summary>The variable that the operation's value is stored in, directly or as a branch of <c>?:</c>.</summary>
    public static ISymbol? StoredIn(this IOperation operation) => operation.Consumer() switch
    {
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation declarator } => declarator.Symbol,
        IFieldInitializerOperation initializer => initializer.InitializedFields.FirstOrDefault(),
        IPropertyInitializerOperation initializer => initializer.InitializedProperties.FirstOrDefault(),
        ISimpleAssignmentOperation assignment => assignment.Target.Variable(),
        ICoalesceAssignmentOperation assignment => assignment.Target.Variable(),
        IConditionalOperation { Type: not null } conditional when conditional.Condition.Unwrap() != operation => conditional.StoredIn(),
        _ => null,
    };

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
        IPropertyReferenceOperation property => property.IsWritten() && property.Property.RefKind == RefKind.None ? property.Property.SetMethod : property.Property.GetMethod,
        _ => null,
    };

    /// <summary>The user's operator, conversion, event accessor or <c>Deconstruct</c> that runs with no call written.</summary>
    public static IMethodSymbol? HiddenCallee(this IOperation operation)
    {
        IMethodSymbol? callee = operation switch
        {
            IBinaryOperation binary => binary.OperatorMethod,
            IUnaryOperation unary => unary.OperatorMethod,
            IConversionOperation conversion => conversion.OperatorMethod,
            ICompoundAssignmentOperation compound => compound.OperatorMethod,
            IIncrementOrDecrementOperation step => step.OperatorMethod,
            IEventAssignmentOperation { EventReference: IEventReferenceOperation { Event: { } changed } } change => change.Adds ? changed.AddMethod : changed.RemoveMethod,
            IDeconstructionAssignmentOperation { Target.Type: INamedTypeSymbol { IsTupleType: true } parts } deconstruction => deconstruction.Value.Unwrap().Type?.AndBases()
                .SelectMany(type => type.GetMembers("Deconstruct")).OfType<IMethodSymbol>().FirstOrDefault(method => method.Parameters.Length == parts.TupleElements.Length),
            _ => null,
        };
        return callee?.IsInSource() == true ? callee : null;
    }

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
        IBlockOperation => root.SemanticModel?.GetEnclosingSymbol(root.Syntax.ChildNodes().FirstOrDefault()?.SpanStart ?? root.Syntax.SpanStart, cancel) is IMethodSymbol method
            ? method.MethodKind == MethodKind.AnonymousFunction ? method.ContainingSymbol : method
            : null,
        IMethodBodyBaseOperation => root.SemanticModel?.GetDeclaredSymbol(root.Syntax, cancel),
        _ => null,
    };

    public static bool IsAwaited(this IOperation task) =>
        task.Parent is IAwaitOperation || (task.Parent is IInvocationOperation { TargetMethod.Name: "ConfigureAwait" } adapter && adapter.IsAwaited());

    public static bool IsInFinally(this IOperation operation) => operation.AncestorsInFunction().Any(outer => outer.Parent is ITryOperation attempt && attempt.Finally == outer);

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

    /// <summary>A constant integer, enum, char or bool as a number.</summary>
    public static long? Number(this IOperation operation) => operation.ConstantValue is { HasValue: true, Value: var value }
        ? value switch
        {
            bool flag => flag ? 1 : 0,
            int or uint or short or ushort or byte or sbyte or char => Convert.ToInt64(value, System.Globalization.CultureInfo.InvariantCulture),
            long number when number != long.MinValue => number,
            ulong number when number <= long.MaxValue => (long)number,
            _ => null,
        }
        : null;
}
