// Package nestgridv1 is the grid's protocol: the services for users and for
// workers, the task on the queue, and the records in a run's file. It is
// generated from the .proto files beside it by "buf generate".
package nestgridv1
