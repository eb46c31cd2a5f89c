import org.antlr.v4.runtime.*;

// The code that the Lua grammar calls, and does not come with.

abstract class LuaLexerBase extends Lexer {
    LuaLexerBase(CharStream input) { super(input); }

    void HandleComment() {
        while (_input.LA(1) != '\n' && _input.LA(1) != EOF) getInterpreter().consume(_input);
    }

    boolean IsLine1Col0() { return _tokenStartCharIndex == 0; }
}

abstract class LuaParserBase extends Parser {
    LuaParserBase(TokenStream input) { super(input); }

    boolean IsFunctionCall() { return true; }
}
