namespace GfpScopes.Analyzers.Tests.Properties;

/// <summary>Ways to write the same open, close or stretch of code. None changes what the method does.</summary>
internal enum Spelling
{
    InPlace,
    OwnHelper,
    StaticHelper,
    Extension,

    /// <summary>A method of another object, which is given the lock's owner.</summary>
    OtherClass,
    HelperOfHelper,
    ChosenByArgument,
    Recursive,
    MutuallyRecursive,
    Lambda,
    GuardConstructor,
    GuardFromMethod,
    StretchInHelper,
    StretchInLambda,
}
