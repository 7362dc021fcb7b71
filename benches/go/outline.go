// Prints what go/parser sees in each file that is named on standard input: one line a file, with
// the kind and the offsets of each statement, operation and call. A rejected file gets a "-".
package main

import (
	"bufio"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
)

func main() {
	out := bufio.NewWriter(os.Stdout)
	defer out.Flush()
	for names := bufio.NewScanner(os.Stdin); names.Scan(); {
		file, err := parser.ParseFile(token.NewFileSet(), names.Text(), nil, parser.SkipObjectResolution)
		if err != nil {
			fmt.Fprintln(out, "-")
			continue
		}
		// Nodes for which the specification has another rule than go/ast's type suggests.
		renamed := map[ast.Node]string{}
		ast.Inspect(file, func(node ast.Node) bool {
			kind, isRenamed := renamed[node]
			if !isRenamed {
				kind = kindOf(node)
			}
			renameChildren(node, renamed)
			if kind == "Labeled" {
				// The end of an empty statement is not defined.
				fmt.Fprintf(out, "%s %d %d;", kind, node.Pos()-1, node.Pos()-1)
			} else if kind != "" {
				fmt.Fprintf(out, "%s %d %d;", kind, node.Pos()-1, node.End()-1)
			}
			return true
		})
		fmt.Fprintln(out)
	}
}

func renameChildren(node ast.Node, renamed map[ast.Node]string) {
	switch node := node.(type) {
	case *ast.SwitchStmt:
		renamed[node.Body] = ""
	case *ast.SelectStmt:
		renamed[node.Body] = ""
	case *ast.TypeSwitchStmt:
		renamed[node.Body] = ""
		renamed[node.Assign] = "Guard"
	case *ast.CommClause:
		if _, sends := node.Comm.(*ast.SendStmt); node.Comm != nil && !sends {
			renamed[node.Comm] = "Guard"
		}
	case *ast.Field:
		// A union of types is no operation.
		for union, ok := node.Type.(*ast.BinaryExpr); ok; union, ok = union.X.(*ast.BinaryExpr) {
			renamed[union] = ""
		}
	}
}

func kindOf(node ast.Node) string {
	switch node := node.(type) {
	case *ast.AssignStmt:
		return "Assign"
	case *ast.BinaryExpr:
		return "Binary"
	case *ast.BlockStmt:
		return "Block"
	case *ast.BranchStmt:
		return "Branch"
	case *ast.CallExpr:
		return "Call"
	case *ast.CompositeLit:
		return "Composite"
	case *ast.DeferStmt:
		return "Defer"
	case *ast.ExprStmt:
		return "Expression"
	case *ast.ForStmt, *ast.RangeStmt:
		return "For"
	case *ast.GenDecl:
		return "Declaration"
	case *ast.GoStmt:
		return "Go"
	case *ast.IfStmt:
		return "If"
	case *ast.IncDecStmt:
		return "IncDec"
	case *ast.LabeledStmt:
		return "Labeled"
	case *ast.ReturnStmt:
		return "Return"
	case *ast.SelectStmt:
		return "Select"
	case *ast.SendStmt:
		return "Send"
	case *ast.SwitchStmt:
		return "Switch"
	case *ast.TypeSwitchStmt:
		return "TypeSwitch"
	case *ast.UnaryExpr:
		// Like "*", which go/ast gives to pointer types too, "~" belongs to types.
		if node.Op != token.TILDE {
			return "Unary"
		}
	}
	return ""
}
