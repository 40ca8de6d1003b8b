module github.com/nestgrid/nestgrid/tools

go 1.26.8
